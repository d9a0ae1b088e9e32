import { useSignal } from "@preact/signals";
import { ArrowLeft, FileAudio, Folder } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Button, IconButton } from "../controls/buttons.tsx";
import { attempt, request } from "../state/requests.ts";
import { allowed, type Listing, mix } from "../state/store.ts";
import { baseName } from "../text/wording.ts";

interface FoldersProps {
  /** What can be done with the whole of the folder that is open. */
  folderActions(name: string, path: string): VNode;
  onChoose(name: string, path: string): unknown;
}

/** Browses the folders that the server may play from. */
export function Folders({ folderActions, onChoose }: FoldersProps): VNode | null {
  const opened = useSignal<Listing | null>(null), listing = opened.value ?? allowed.value;
  async function open(path: string | null): Promise<void> {
    if (path === null) return void (opened.value = null);
    const asking = request<Listing>("GET", `files?${new URLSearchParams({ path })}`);
    if (await attempt(asking)) opened.value = await asking;
  }
  // A restarted server may allow other folders.
  useEffect(() => void (opened.value = null), [JSON.stringify(allowed.value)]);
  if (!listing) return null;
  const { path, parent, entries, truncated } = listing;
  if (path === null && entries.length === 0) {
    return (
      <p class="hint">
        To play your own books and music, start Sonal with <code>--allow-dir</code>{" "}
        and their folder.
      </p>
    );
  }
  return (
    <div class="folders">
      {path !== null && (
        <div class="folder">
          <div class="row">
            <IconButton icon={ArrowLeft} label="Up one folder" onClick={() => open(parent)} />
            <div class="title">
              <span>{baseName(path)}</span>
            </div>
          </div>
          {entries.length > 0 && <div class="actions">{folderActions(baseName(path), path)}</div>}
        </div>
      )}
      <ul class="list">
        {entries.map(({ name, path, kind }) => {
          const Icon = kind === "folder" ? Folder : FileAudio;
          return (
            <li key={path}>
              <Button
                class="item"
                aria-current={mix.value.media?.source === path}
                onClick={() => kind === "folder" ? open(path) : onChoose(name, path)}
              >
                <Icon size={20} strokeWidth={1.5} aria-label={kind} role="img" />
                <span>{name}</span>
              </Button>
            </li>
          );
        })}
      </ul>
      {entries.length === 0 && <p class="hint">There is nothing to play in this folder.</p>}
      {truncated && <p class="hint">Only the first {entries.length} entries are shown.</p>}
    </div>
  );
}

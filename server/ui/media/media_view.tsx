import { Play, Shuffle } from "lucide-preact";
import type { VNode } from "preact";
import { Chip } from "../controls/buttons.tsx";
import { TextForm } from "../controls/fields.tsx";
import { playMedia } from "../state/actions.ts";
import { allowed } from "../state/store.ts";
import { baseName } from "../text/wording.ts";
import { Folders } from "./folders.tsx";
import { Stations } from "./stations.tsx";

function playFolder(name: string, path: string): VNode {
  return (
    <>
      <Chip onClick={() => playMedia(name, path)}>
        <Play size={16} aria-hidden="true" />Play all
      </Chip>
      <Chip onClick={() => playMedia(name, path, true)}>
        <Shuffle size={16} aria-hidden="true" />Shuffle all
      </Chip>
    </>
  );
}

export function MediaView(): VNode {
  return (
    <>
      <Stations />
      <section>
        <h2>Books and music</h2>
        <Folders folderActions={playFolder} onChoose={playMedia} />
      </section>
      {allowed.value?.allowUrl && (
        <section>
          <h2>From the web</h2>
          <TextForm
            label="Address to play"
            placeholder="A stream or an episode"
            action="Open"
            onSubmit={(address) => playMedia(baseName(address), address.trim())}
          />
        </section>
      )}
    </>
  );
}

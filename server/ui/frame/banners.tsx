import { effect, signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { Chip, IconButton } from "../controls/buttons.tsx";
import { PackDownload } from "../controls/pack_download.tsx";
import { playLayers } from "../state/actions.ts";
import { listening, stalled } from "../state/listening.ts";
import { notice } from "../state/notices.ts";
import { reword } from "../state/requests.ts";
import { forgetLink, offered } from "../state/sharing.ts";
import { connection, devices, mix, packFor, soundOf } from "../state/store.ts";
import { undo } from "../state/undo.ts";
import { undownloadedIn } from "../text/wording.ts";

/** The server's problem that the user has closed. It shows again if it ends and comes back. */
const dismissed = signal<string | null>(null);
effect(() => void (mix.value.error ?? (dismissed.value = null)));
const knowsOfNoSpeakers = signal(sessionStorage.getItem("speakers") !== null);

interface BannerProps {
  text: string;
  isError?: boolean;
  closeLabel?: string;
  onClose?(): unknown;
  children?: ComponentChildren;
}

function Banner({ text, isError, closeLabel = "Dismiss", onClose, children }: BannerProps): VNode {
  return (
    <div class={isError ? "banner error" : "banner"}>
      <div>
        <p tabIndex={text.length > 200 ? 0 : undefined}>{text}</p>
        {children}
      </div>
      {onClose && <IconButton icon={X} label={closeLabel} onClick={onClose} />}
    </div>
  );
}

function SharedMix(): VNode {
  const layers = offered.value, ids = layers.map(({ soundId }) => soundId), pack = packFor(ids);
  return (
    <Banner
      text={`A shared mix: ${ids.map((id) => soundOf(id).name).join(", ")}`}
      closeLabel="Ignore the shared mix"
      onClose={forgetLink}
    >
      {pack && <PackDownload pack={pack} />}
      <Chip
        onClick={async () => await playLayers("the shared mix", layers) && !pack && forgetLink()}
      >
        Play it
      </Chip>
    </Banner>
  );
}

/** What stays true for a while. These lie at the top of the page, and scroll away with it. */
export function Banners(): VNode {
  const isStreamOnly = mix.value.deviceId !== "snapcast" &&
    devices.value[0]?.device_id === "stream-only";
  function close(): void {
    knowsOfNoSpeakers.value = true;
    sessionStorage.setItem("speakers", "none");
  }
  return (
    <div class="banners" role="status">
      {offered.value.length > 0 && <SharedMix />}
      {isStreamOnly && !listening.value && !knowsOfNoSpeakers.value && (
        <Banner
          text="The server has no speakers. To hear the mix here, choose “Listen”."
          closeLabel="Close the note on speakers"
          onClose={close}
        />
      )}
    </div>
  );
}

function Problem({ message }: { message: string }): VNode | null {
  const ids = undownloadedIn(message), pack = packFor(ids);
  // The server keeps this error until the mix changes, though the download has ended it.
  if (ids.length > 0 && !pack) return null;
  return (
    <Banner isError text={reword(message)} onClose={() => dismissed.value = message}>
      {pack && <PackDownload pack={pack} />}
    </Banner>
  );
}

/** What has just happened. These stay in view, at the foot of the screen. */
export function Toasts(): VNode {
  const own = notice.value,
    problem = mix.value.error?.message,
    isOpen = connection.value === "open";
  const showsProblem = isOpen && problem !== undefined && problem !== dismissed.value;
  const isRepeat = own?.kind === "unreachable" ? !isOpen : problem && own?.text === reword(problem);
  return (
    <div class="toasts" role="status">
      {connection.value === "lost" && (
        <Banner isError text="The connection to Sonal is lost. Reconnecting…" />
      )}
      {connection.value === "locked" && (
        <Banner isError text="Sonal has restarted, and needs its new token.">
          <Chip
            onClick={() =>
              location.reload()}
          >
            Enter it
          </Chip>
        </Banner>
      )}
      {isOpen && stalled.value &&
        <Banner text="The sound has stopped arriving. Tuning in again…" />}
      {showsProblem && <Problem message={problem} />}
      {own && !isRepeat && (
        <Banner
          text={own.text}
          isError={own.kind === "error" || own.kind === "unreachable"}
          onClose={() => notice.value = null}
        >
          {own.kind === "undoable" && <Chip onClick={undo}>Undo</Chip>}
        </Banner>
      )}
    </div>
  );
}

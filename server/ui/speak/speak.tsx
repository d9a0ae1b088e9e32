import { useSignal } from "@preact/signals";
import { X } from "lucide-preact";
import type { VNode } from "preact";
import type { Announcement } from "../../../src/ambient/types.ts";
import { describeDownload } from "../../../src/sources/speech/download_log.ts";
import { IconButton } from "../controls/buttons.tsx";
import { Switch, TextForm } from "../controls/fields.tsx";
import { askedLength } from "../state/lengths.ts";
import { attempt, pathTo, request } from "../state/requests.ts";
import { mix } from "../state/store.ts";
import { undoable } from "../state/undo.ts";
import { formatMoment } from "../text/duration.ts";

/** What this page has asked to be said later, by id. The state has only the start of each text. */
const asked = new Map<string | undefined, { text: string; chime: boolean }>();

async function say(words: { text: string; chime: boolean }, inMs?: number): Promise<void> {
  const { id } = await request<{ id?: string }>("POST", "say", { ...words, inMs });
  asked.set(id, words);
}

function Waiting({ announcement: { id, text, dueAt } }: { announcement: Announcement }): VNode {
  const restore = (): Promise<void> =>
    say(asked.get(id) ?? { text, chime: true }, Math.max(0, Date.parse(dueAt) - Date.now()));
  const cancel = (): unknown =>
    undoable(`Cancelled “${text}”.`, request("DELETE", pathTo("announcements", id)), restore);
  return (
    <li class="row">
      <div class="title">
        <span>{text}</span>
        <small>At {formatMoment(dueAt)}</small>
      </div>
      <IconButton icon={X} label={`Cancel “${text}”`} onClick={cancel} />
    </li>
  );
}

function Progress({ isWaiting }: { isWaiting: boolean }): VNode {
  const { download } = mix.value, total = download?.total_bytes;
  return (
    <div class="progress hint">
      <p>{download ? describeDownload(download) : isWaiting && "Getting the voice ready…"}</p>
      {download && (
        <progress
          key={download.what}
          aria-label="Download for speech"
          {...total && { max: total, value: download.received_bytes }}
        />
      )}
    </div>
  );
}

export function Speak(): VNode {
  const chime = useSignal(false), wait = useSignal(""), isWaiting = useSignal(false);
  const { announcements } = mix.value;
  async function submit(text: string): Promise<boolean> {
    const length = wait.value, inMs = length.trim() ? askedLength(length) : undefined;
    if (inMs === null) return false;
    isWaiting.value = inMs === undefined;
    const done = await attempt(say({ text, chime: chime.value }, inMs));
    isWaiting.value = false;
    if (done && wait.value === length) wait.value = "";
    return done;
  }
  return (
    <>
      <section>
        <h2>Speak</h2>
        <div class="card form">
          <div class="wide">
            <TextForm form="speak" label="Something to say" action="Say" onSubmit={submit} />
          </div>
          <label class="field">
            After a wait of
            <input
              type="text"
              form="speak"
              placeholder="No wait"
              value={wait.value}
              onInput={(event) => wait.value = event.currentTarget.value}
            />
          </label>
          <label class="check">
            <Switch on={chime.value} onFlip={(on) => chime.value = on} />Chime first
          </label>
        </div>
        <Progress isWaiting={isWaiting.value} />
      </section>
      {announcements.length > 0 && (
        <section>
          <h2>To be said later</h2>
          <ul class="list cards">
            {announcements.map((one) => <Waiting key={one.id} announcement={one} />)}
          </ul>
        </section>
      )}
    </>
  );
}

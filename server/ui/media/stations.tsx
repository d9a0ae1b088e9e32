import { useSignal } from "@preact/signals";
import { Pencil, Plus, RadioTower, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { Station } from "../../../src/ambient/stations/types.ts";
import { Button, Chip, IconButton } from "../controls/buttons.tsx";
import { Form } from "../controls/fields.tsx";
import { playMedia } from "../state/actions.ts";
import { pathTo, request, send } from "../state/requests.ts";
import { allowed, mix, stations } from "../state/store.ts";
import { undoable } from "../state/undo.ts";

const hostOf = (url: string): string => URL.parse(url)?.host ?? url;

/** An address that is typed with no scheme is taken to be on the web. */
const withScheme = (url: string): string =>
  url.includes("://") ? url.trim() : `http://${url.trim()}`;

function StationForm({ old, close }: { old?: Station; close(): void }): VNode {
  // Only what has been typed is kept, so that the form cannot undo a change made elsewhere.
  const typed = useSignal<{ name?: string; url?: string }>({});
  const { name = "", url = "" } = { ...old, ...typed.value };
  function change({ id, ...before }: Station): Promise<boolean> {
    const patch = (body: object): Promise<unknown> =>
      request("PATCH", pathTo("stations", id), body);
    const changes = { ...typed.value, ...typed.value.url && { url: withScheme(url) } };
    return undoable(`Changed “${before.name}”.`, patch(changes), () => patch(before));
  }
  async function submit(): Promise<void> {
    if (await (old ? change(old) : send("stations", { name, url: withScheme(url) }))) close();
  }
  return (
    <Form class="form" onSubmit={submit}>
      <label class="field wide">
        Station's name
        <input
          type="text"
          required
          value={name}
          onInput={(event) => typed.value = { ...typed.value, name: event.currentTarget.value }}
        />
      </label>
      <label class="field wide">
        Address of its stream, or of a PLS or M3U
        <input
          type="text"
          inputMode="url"
          autocapitalize="off"
          required
          placeholder="https://"
          value={url}
          onInput={(event) => typed.value = { ...typed.value, url: event.currentTarget.value }}
        />
      </label>
      <Chip onClick={close}>Cancel</Chip>
      <button type="submit" class="chip main">Save the station</button>
    </Form>
  );
}

function Row({ station }: { station: Station }): VNode {
  const { id, name, url } = station, editing = useSignal(false), path = pathTo("stations", id);
  const remove = (): unknown =>
    undoable(
      `Deleted “${name}”.`,
      request("DELETE", path),
      () => request("POST", `${path}/restore`),
    );
  return (
    <li>
      <div class="row">
        <Button
          class="item"
          aria-description={hostOf(url)}
          aria-current={mix.value.media?.source === name}
          onClick={() => playMedia(name, name)}
        >
          <RadioTower size={20} strokeWidth={1.5} aria-hidden="true" />
          <span class="title">
            <span>{name}</span>
            <small aria-hidden="true">{hostOf(url)}</small>
          </span>
        </Button>
        <IconButton
          icon={Pencil}
          label={`Change ${name}`}
          aria-expanded={editing.value}
          onClick={() => editing.value = !editing.value}
        />
        <IconButton icon={Trash2} label={`Delete ${name}`} onClick={remove} />
      </div>
      {editing.value && <StationForm old={station} close={() => editing.value = false} />}
    </li>
  );
}

export function Stations(): VNode {
  const adding = useSignal(false), isAllowed = allowed.value?.allowUrl ?? true;
  return (
    <section>
      <div class="heading">
        <h2>Stations</h2>
        {isAllowed && (
          <Chip
            aria-expanded={adding.value}
            onClick={() => adding.value = !adding.value}
          >
            <Plus size={16} aria-hidden="true" />Add a station
          </Chip>
        )}
      </div>
      {adding.value && (
        <div class="card">
          <StationForm close={() => adding.value = false} />
        </div>
      )}
      <ul class="list cards">
        {stations.value.map((station) => <Row key={station.id} station={station} />)}
      </ul>
      {!isAllowed && (
        <p class="hint">
          To play stations and other addresses, start Sonal with <code>--allow-url</code>.
        </p>
      )}
      {isAllowed && stations.value.length === 0 && !adding.value && (
        <p class="hint">Save a station, and you can fall asleep or wake up to it.</p>
      )}
    </section>
  );
}

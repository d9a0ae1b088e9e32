import { Link, Plus } from "lucide-preact";
import type { VNode } from "preact";
import { Chip, IconButton } from "../controls/buttons.tsx";
import { Select } from "../controls/fields.tsx";
import { loadLists } from "../state/lists.ts";
import { send } from "../state/requests.ts";
import { shareLink } from "../state/sharing.ts";
import { beatOf, devices, isIdle, mix } from "../state/store.ts";
import { isPhone, show } from "../state/view.ts";
import { LayerRow } from "./layer_row.tsx";
import { MediaRow } from "./media_row.tsx";
import { OtherRow } from "./other_row.tsx";
import { Presets } from "./presets.tsx";
import { SleepTimer } from "./sleep_timer.tsx";

function Playing(): VNode {
  const { layers, media, others } = mix.value;
  const beats = layers.filter(({ soundId }) => beatOf(soundId));
  return (
    <section>
      <div class="heading">
        <h2>Your mix</h2>
        <IconButton
          icon={Link}
          label="Copy a link to this mix"
          disabled={layers.length === 0}
          onClick={shareLink}
        />
      </div>
      {isIdle.value && (
        <div class="empty">
          <p>Quiet for now. Choose a starter mix, or any sound.</p>
          {isPhone.value && (
            <Chip onClick={() => show("sounds")}>
              <Plus size={16} aria-hidden="true" />Choose sounds
            </Chip>
          )}
        </div>
      )}
      <ul class="strips">
        {media && <MediaRow media={media} />}
        {/* A beat's id changes with its pitch, and its row must outlast that. */}
        {layers.map((layer) => (
          <LayerRow
            key={beats.includes(layer) ? beats.indexOf(layer) : layer.soundId}
            layer={layer}
          />
        ))}
        {others.map((other) => <OtherRow key={other.playbackId} other={other} />)}
      </ul>
    </section>
  );
}

function Output(): VNode {
  const { deviceId } = mix.value;
  const real = devices.value.filter(({ device_id }) => device_id !== "stream-only");
  const choices = real.filter(({ device_id }) => device_id !== "default");
  const chosen = choices.find(({ device_id, name }) => [device_id, name].includes(deviceId));
  return (
    <section onFocusIn={loadLists}>
      <h2>Output</h2>
      <Select
        label="Output device"
        value={chosen?.device_id ?? "default"}
        onChoose={(deviceId) => send("device", { deviceId })}
      >
        <option value="default">
          Default: {real.find(({ is_default }) => is_default)?.name ?? "no speakers"}
        </option>
        {choices.map(({ device_id, name }) => (
          <option key={device_id} value={device_id}>{name}</option>
        ))}
      </Select>
    </section>
  );
}

export function Desk(): VNode {
  return (
    <>
      <Playing />
      <SleepTimer />
      <Presets />
      <Output />
    </>
  );
}

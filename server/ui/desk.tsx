import { Link, Pause, Play, Square, Volume2 } from "lucide-preact";
import type { VNode } from "preact";
import { IconButton, Slider, TextForm } from "./controls.tsx";
import { Presets } from "./presets.tsx";
import { shareLink } from "./sharing.ts";
import { SleepTimer } from "./sleep_timer.tsx";
import {
  beatOf,
  devices,
  isPlaying,
  lastMix,
  loadDevices,
  mix,
  send,
  sendMove,
  togglePlaying,
} from "./store.ts";
import { LayerRow } from "./strip.tsx";
import { WakeUp } from "./wake_up.tsx";

function PlaybackBar(): VNode {
  const { layers, masterVolume } = mix.value;
  const idle = layers.length === 0;
  return (
    <section class="transport" aria-label="Playback">
      <IconButton
        kind="primary"
        icon={isPlaying.value ? Pause : Play}
        label={isPlaying.value ? "Pause" : idle ? "Play the last mix" : "Play"}
        disabled={idle && lastMix.value.length === 0}
        onClick={togglePlaying}
      />
      <IconButton icon={Square} label="Stop all" onClick={() => send("stop-all")} />
      <Volume2 size={18} aria-hidden="true" />
      <Slider
        label="Master volume"
        value={masterVolume}
        onMove={(level) => sendMove("master", "volume/master", { level })}
      />
      <a class="chip jump" href="#desk">Mix · {layers.length}</a>
    </section>
  );
}

export function Desk(): VNode {
  const { layers, deviceId } = mix.value;
  const choices = devices.value.filter(({ device_id }) =>
    device_id !== "default" && device_id !== "stream-only"
  );
  return (
    <aside id="desk" aria-label="Your mix">
      <PlaybackBar />
      <section>
        <h2>
          Your mix<IconButton
            icon={Link}
            label="Copy a link to this mix"
            disabled={layers.length === 0}
            onClick={shareLink}
          />
        </h2>
        {layers.length === 0 && (
          <p class="hint">Quiet for now. Choose a starter mix, or any sound.</p>
        )}
        <ul>
          {layers.map((layer, i) => (
            <LayerRow key={beatOf(layer.soundId) ? i : layer.soundId} layer={layer} />
          ))}
        </ul>
      </section>
      <SleepTimer />
      <Presets />
      <WakeUp />
      <section>
        <h2>Speak</h2>
        <TextForm
          label="Something to say"
          action="Say"
          onSubmit={(text) => send("engine/play", { source: { kind: "synthesis", text } })}
        />
      </section>
      <section>
        <h2>Output</h2>
        <select
          aria-label="Output device"
          value={deviceId}
          onFocus={loadDevices}
          onChange={(event) =>
            send("device", { deviceId: event.currentTarget.value }).then(loadDevices)}
        >
          <option value="default">
            Default: {devices.value.find(({ is_default }) => is_default)?.name ?? "none"}
          </option>
          {choices.map(({ device_id, name }) => (
            <option key={device_id} value={device_id}>{name}</option>
          ))}
        </select>
      </section>
    </aside>
  );
}

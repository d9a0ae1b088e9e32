import { useSignal } from "@preact/signals";
import { Link, Pause, Play, Square, Trash2, Volume2, X } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Layer } from "../../src/ambient/types.ts";
import { Entry, IconButton, Slider } from "./controls.tsx";
import { shareLink } from "./sharing.ts";
import { SoundIcon } from "./sound_icon.tsx";
import {
  devices,
  isPlaying,
  lastMix,
  levels,
  loadDevices,
  mix,
  presets,
  send,
  sendMove,
  soundOf,
  timerEndsAt,
} from "./store.ts";

const METER_RANGE_DB = 45;
const TIMERS = { "15 min": 15, "30 min": 30, "1 h": 60, "2 h": 120 };

function Meter({ playbackId }: { playbackId: string }): VNode {
  const share = Math.max(
    0,
    Math.min(1, 1 + 20 * Math.log10(levels.value[playbackId] ?? 0) / METER_RANGE_DB),
  );
  return (
    <div class="meter" aria-hidden="true">
      <div style={{ transform: `scaleX(${share})` }} />
    </div>
  );
}

function Strip({ layer: { soundId, playbackId, volume, swell = 0 } }: { layer: Layer }): VNode {
  const { name, category } = soundOf(soundId);
  const move = (what: string) => (level: number) =>
    sendMove(what + playbackId, `layers/${what}`, { playbackId, level });
  return (
    <li class="strip" data-category={category}>
      <span class="badge">
        <SoundIcon id={soundId} size={20} />
      </span>
      <div class="title">
        <span>{name}</span>
        <Meter playbackId={playbackId} />
      </div>
      <IconButton
        icon={X}
        label={`Remove ${name}`}
        onClick={() => send("layers/remove", { playbackId, fadeMs: 600 })}
      />
      <div class="sliders">
        <label>
          Volume<Slider label={`Volume of ${name}`} value={volume} onMove={move("volume")} />
        </label>
        <label title="Lets it drift slowly up and down">
          Swell<Slider label={`Swell of ${name}`} value={swell} onMove={move("swell")} />
        </label>
      </div>
    </li>
  );
}

export function Transport(): VNode {
  const { layers, masterVolume } = mix.value;
  const idle = layers.length === 0;
  return (
    <section class="transport" aria-label="Playback">
      <IconButton
        kind="primary"
        icon={isPlaying.value ? Pause : Play}
        label={isPlaying.value ? "Pause" : idle ? "Play the last mix" : "Play"}
        disabled={idle && lastMix.value.length === 0}
        onClick={() =>
          idle
            ? send("mix", { layers: lastMix.value })
            : send(isPlaying.value ? "pause" : "resume")}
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

function Countdown({ endsAt }: { endsAt: number }): VNode {
  const tick = useSignal(0);
  useEffect(() => {
    const timer = setInterval(() => tick.value++, 500);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.max(0, Math.ceil((endsAt - Date.now()) / 1000));
  const pad = (part: number): string => String(part % 60).padStart(2, "0");
  const hours = seconds >= 3600 ? `${Math.floor(seconds / 3600)}:` : "";
  return (
    <span role="timer" data-tick={tick.value}>
      {hours}
      {pad(Math.floor(seconds / 60))}:{pad(seconds)}
    </span>
  );
}

function SleepTimer(): VNode {
  const set = (minutes: number): Promise<boolean> =>
    send("timer", { durationMs: minutes * 60_000 });
  return (
    <section>
      <h2>Sleep timer</h2>
      {timerEndsAt.value !== null && (
        <p class="countdown">
          <Countdown endsAt={timerEndsAt.value} />
          <IconButton
            icon={X}
            label="Cancel the timer"
            onClick={() => send("timer", undefined, "DELETE")}
          />
        </p>
      )}
      <div class="chips">
        {Object.entries(TIMERS).map(([label, minutes]) => (
          <button
            type="button"
            class="chip"
            key={label}
            onClick={() => set(minutes)}
          >
            {label}
          </button>
        ))}
      </div>
      <Entry
        numeric
        label="Other, in minutes"
        action="Set"
        onSubmit={(text) => set(Number(text.replace(",", ".")))}
      />
    </section>
  );
}

function Presets(): VNode {
  return (
    <section>
      <h2>Your presets</h2>
      <ul class="presets">
        {presets.value.map(({ id, name }) => (
          <li key={id}>
            <button type="button" onClick={() => send(`presets/${encodeURIComponent(id)}/load`)}>
              {name}
            </button>
            <IconButton
              icon={Trash2}
              label={`Delete ${name}`}
              onClick={() =>
                confirm(`Delete “${name}”?`) &&
                send(`presets/${encodeURIComponent(id)}`, undefined, "DELETE")}
            />
          </li>
        ))}
      </ul>
      <Entry label="Name this mix" action="Save" onSubmit={(name) => send("presets", { name })} />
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
      <Transport />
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
        <ul>{layers.map((layer) => <Strip key={layer.playbackId} layer={layer} />)}</ul>
      </section>
      <SleepTimer />
      <Presets />
      <section>
        <h2>Speak</h2>
        <Entry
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

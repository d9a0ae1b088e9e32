import { useSignal } from "@preact/signals";
import { Play, SlidersHorizontal, X } from "lucide-preact";
import type { VNode } from "preact";
import type { Layer } from "../../src/ambient/types.ts";
import { Chip, IconButton, Slider, Switch } from "./controls.tsx";
import { SoundIcon } from "./sound_icon.tsx";
import { beatOf, levels, mix, send, sendMove, soundOf } from "./store.ts";

const METER_RANGE_DB = 45;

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

function Beat({ soundId, pitches }: { soundId: string; pitches: [number, number] }): VNode {
  const field = (index: number, label: string, min: number, max: number): VNode => (
    <label>
      {label}
      <input
        type="number"
        required
        min={min}
        max={max}
        step="any"
        key={index}
        defaultValue={pitches[index]}
        ref={(box) =>
          void (box && box !== document.activeElement && (box.value = String(pitches[index])))}
        onChange={({ currentTarget: box }) =>
          box.reportValidity() &&
          send("layers/replace", {
            playbackId: soundId,
            soundId: ["binaural", ...pitches.with(index, box.valueAsNumber)].join(":"),
          })}
      />
    </label>
  );
  return (
    <div class="sliders even">
      {field(0, "Pitch in Hz", 40, 1500)}
      {field(1, "Beat in Hz", 0.1, 40)}
    </div>
  );
}

/** Shows one layer of the mix, with its less common controls folded away. */
export function LayerRow({ layer }: { layer: Layer }): VNode {
  const { soundId, playbackId, volume, swell = 0, tone = 0, paused } = layer,
    pitches = beatOf(soundId);
  const { name, category, endless, credit } = soundOf(soundId), open = useSignal(false);
  const path = `sounds/${encodeURIComponent(soundId)}`;
  const move = (what: string) => (level: number) =>
    sendMove(what + soundId, `layers/${what}`, { playbackId: soundId, level });
  return (
    <li class="strip" data-category={category} data-paused={paused}>
      <span class="badge">
        <SoundIcon id={soundId} size={20} />
      </span>
      <div class="title">
        <span>{name}</span>
        {paused ? <small>Paused</small> : <Meter playbackId={playbackId} />}
      </div>
      {paused && !mix.value.paused && (
        <IconButton
          icon={Play}
          label={`Resume ${name}`}
          onClick={() => send("engine/resume", { playback_id: playbackId, fade_in_ms: 400 })}
        />
      )}
      <IconButton
        icon={SlidersHorizontal}
        kind={tone ? "marked" : ""}
        label={`Tone and more for ${name}`}
        aria-expanded={open.value}
        onClick={() => open.value = !open.value}
      />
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
      {pitches && <Beat soundId={soundId} pitches={pitches} />}
      {open.value && (
        <div class="sliders single">
          <label class="tone">
            Darker<Slider
              centred
              label={`Tone of ${name}`}
              value={tone}
              onMove={move("tone")}
            />Brighter
          </label>
          {soundId.startsWith("custom:") && (
            <label>
              <Switch
                on={endless === true}
                onFlip={(endless) => send(path, { endless }, "PATCH")}
              />
              Endless: splice it so that it never repeats
            </label>
          )}
          {soundId.startsWith("custom:") && (
            <Chip
              onClick={() =>
                confirm(`Delete the file of “${name}” for good?`) &&
                send(path, undefined, "DELETE")}
            >
              Delete this sound
            </Chip>
          )}
          {credit && <small>Recorded by {credit}</small>}
        </div>
      )}
    </li>
  );
}

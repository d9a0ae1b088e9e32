import { useSignal } from "@preact/signals";
import { Play, SlidersHorizontal, X } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Layer } from "../../../src/ambient/types.ts";
import { IconButton } from "../controls/buttons.tsx";
import { Slider } from "../controls/slider.tsx";
import { SoundIcon } from "../controls/sound_icon.tsx";
import { EndlessSwitch } from "../sounds/own_sounds.tsx";
import { removeLayer } from "../state/actions.ts";
import { type Setting, setting } from "../state/moves.ts";
import { send } from "../state/requests.ts";
import { beatOf, isOwn, levels, mix, soundOf } from "../state/store.ts";

const METER_RANGE_DB = 45;
const BEAT_FIELDS = [["Pitch in Hz", 40, 1500], ["Beat in Hz", 0.1, 40]] as const;

const signed = (value: number): string => `${value > 0 ? "+" : ""}${Math.round(100 * value)}`;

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

function Beat({ soundId }: { soundId: string }): VNode {
  // Each change gives the layer a new id, which the next change needs before the state has it.
  const latest = useRef({ key: `beat ${soundId} ${Date.now()}`, id: soundId, isOwnChange: false })
    .current;
  useEffect(() => {
    if (soundId === latest.id) latest.isOwnChange = false;
    else if (!latest.isOwnChange) latest.id = soundId;
  }, [soundId]);

  async function change(index: number, hertz: number): Promise<boolean> {
    const id = ["binaural", ...beatOf(latest.id)!.with(index, hertz)].join(":");
    if (id === latest.id) return true;
    const done = await send("layers/replace", { playbackId: latest.id, soundId: id });
    if (done) [latest.id, latest.isOwnChange] = [id, true];
    else if (!latest.isOwnChange) latest.id = soundId;
    return done;
  }

  return (
    <div class="pair">
      {BEAT_FIELDS.map(([label, min, max], i) => {
        const { value, onMove } = setting(
          latest.key + label,
          beatOf(soundId)![i]!,
          (hertz) => change(i, hertz),
        );
        return (
          <label key={label} class="field">
            {label}
            <input
              type="number"
              required
              min={min}
              max={max}
              step="any"
              ref={(box) =>
                void (box && box !== document.activeElement && (box.value = `${value}`))}
              onChange={({ currentTarget: box }) =>
                box.reportValidity() && onMove(box.valueAsNumber)}
            />
          </label>
        );
      })}
    </div>
  );
}

/** Resumes one sound that has been paused while the rest of the mix plays. */
export function Resume({ name, playbackId }: { name: string; playbackId: string }): VNode | null {
  if (mix.value.paused) return null;
  return (
    <IconButton
      icon={Play}
      label={`Resume ${name}`}
      onClick={() => send("engine/resume", { playback_id: playbackId, fade_in_ms: 400 })}
    />
  );
}

/** Shows one layer of the mix, with its less common controls folded away. */
export function LayerRow({ layer }: { layer: Layer }): VNode {
  const { soundId, playbackId, swell, tone, paused } = layer;
  const sound = soundOf(soundId), { name, category, credit } = sound, open = useSignal(false);
  const level = (what: "volume" | "swell" | "tone"): Setting =>
    setting(
      `${what} ${playbackId}`,
      layer[what] ?? 0,
      (level) => send(`layers/${what}`, { playbackId: soundId, level }),
    );
  return (
    <li class="strip" data-category={category} data-paused={paused}>
      <div class="row">
        <span class="badge">
          <SoundIcon id={soundId} size={20} />
        </span>
        <div class="title">
          <span>{name}</span>
          {paused ? <small>Paused</small> : <Meter playbackId={playbackId} />}
        </div>
        {paused && <Resume name={name} playbackId={playbackId} />}
        <IconButton
          icon={SlidersHorizontal}
          kind={tone || swell ? "marked" : ""}
          label={`Tone and more for ${name}`}
          aria-expanded={open.value}
          onClick={() => open.value = !open.value}
        />
        <IconButton icon={X} label={`Remove ${name}`} onClick={() => removeLayer(layer)} />
      </div>
      <div class="level">
        {open.value && <span>Volume</span>}
        <Slider label={`Volume of ${name}`} {...level("volume")} />
      </div>
      {open.value && (
        <>
          <div class="level" title="Lets it drift slowly up and down">
            <span>Swell</span>
            <Slider label={`Swell of ${name}`} {...level("swell")} />
          </div>
          <div class="level" title="Darker to the left, brighter to the right">
            <span>Tone</span>
            <Slider
              label={`Tone of ${name}`}
              min={-1}
              step={0.05}
              format={signed}
              {...level("tone")}
            />
          </div>
          {isOwn(soundId) && <EndlessSwitch sound={sound} />}
          {credit && <small>Recorded by {credit}</small>}
        </>
      )}
      {beatOf(soundId) && <Beat soundId={soundId} />}
    </li>
  );
}

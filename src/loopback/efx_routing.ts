import { AL } from "../../ffi/openal/constants.ts";
import type { EffectSettings } from "../../ffi/openal/effects.ts";
import type { Room } from "../api/chain.ts";
import type { Echo, Effects } from "../api/effects.ts";
import type { Parameter } from "../dsp/parameter.ts";

/** One effect that a voice feeds. Voices with the same `key` can share it. */
export interface EfxSend {
  key: string;
  effect: EffectSettings;
  level: number | Parameter;
  /** How long the effect rings on, until it is 80 dB down. */
  tailSeconds: number;
}

/** How an OpenAL source is filtered, and which effects it feeds. */
export interface EfxRouting {
  dryGain: number;
  lowGain: number;
  highGain: number;
  sends: EfxSend[];
}

/** A playback and its bus may each have a reverb and an echo, and its chain may end in a reverb. */
export const MAX_SENDS = 5;
const DEFAULT_LEVEL = 0.5;
const DEEPEST_CUT_DB = 60;

interface Acoustics {
  /** The seconds that the sound takes to fall by 60 dB. */
  decay: number;
  /** The decay of the treble, as a part of that. */
  brightness: number;
  /** Seconds until the first reflection. */
  delay: number;
  density: number;
}

const ROOMS: Record<Room, Acoustics> = {
  closet: { decay: 0.2, brightness: 0.4, delay: 0.002, density: 0.15 },
  room: { decay: 0.5, brightness: 0.7, delay: 0.005, density: 0.4 },
  bathroom: { decay: 1.1, brightness: 0.9, delay: 0.004, density: 0.2 },
  hall: { decay: 2, brightness: 0.65, delay: 0.02, density: 1 },
  cave: { decay: 3.2, brightness: 0.95, delay: 0.035, density: 1 },
  cathedral: { decay: 5.5, brightness: 0.5, delay: 0.05, density: 1 },
};

/** With `soonerSeconds`, the room answers so much sooner, for a source that is so much late. */
export function reverbSend(
  room: Room,
  level: EfxSend["level"] = DEFAULT_LEVEL,
  soonerSeconds = 0,
): EfxSend {
  const { decay, brightness, delay, density } = ROOMS[room];
  const parameters = {
    [AL.REVERB_GAIN]: 0.5,
    [AL.REVERB_GAINHF]: 0.4 + brightness / 2,
    [AL.REVERB_DENSITY]: density,
    [AL.REVERB_DECAY_TIME]: decay,
    [AL.REVERB_DECAY_HFRATIO]: brightness,
    [AL.REVERB_REFLECTIONS_GAIN]: 0.4,
    [AL.REVERB_REFLECTIONS_DELAY]: delay - soonerSeconds,
    [AL.REVERB_LATE_REVERB_DELAY]: delay,
  };
  return {
    key: room,
    effect: { type: AL.EFFECT_REVERB, parameters },
    level,
    tailSeconds: 0.2 + decay * 4 / 3,
  };
}

function echoSend({ delay_ms = 200, feedback = 0.4, level = DEFAULT_LEVEL }: Echo): EfxSend {
  const delay = delay_ms / 1000;
  // EFX has two taps, and feeds back from the second.
  const parameters = {
    [AL.ECHO_DELAY]: delay,
    [AL.ECHO_LRDELAY]: delay,
    [AL.ECHO_FEEDBACK]: feedback,
    [AL.ECHO_DAMPING]: 0.2,
    [AL.ECHO_SPREAD]: 0.5,
  };
  const rounds = 1 + Math.log(1e-4) / Math.log(feedback);
  return {
    key: `${delay} ${feedback}`,
    effect: { type: AL.EFFECT_ECHO, parameters },
    level,
    tailSeconds: 2 * delay * rounds,
  };
}

/** Joins some `effects` options to the sends of a chain. Gives null if the sound would be unchanged. */
export function efxRouting(options: (Effects | null)[], sends: EfxSend[]): EfxRouting | null {
  let lowCut = 0, highCut = 0;
  for (const effects of options) {
    if (!effects) continue;
    const { reverb, echo } = effects;
    lowCut += effects.high_pass_db ?? 0;
    highCut += effects.low_pass_db ?? 0;
    if (reverb) {
      sends.push(
        typeof reverb === "string" ? reverbSend(reverb) : reverbSend(reverb.room, reverb.level),
      );
    }
    if (echo) sends.push(echoSend(echo));
  }
  const heard = sends.filter((send) => send.level !== 0);
  if (lowCut === 0 && highCut === 0 && heard.length === 0) return null;
  const gain = (cut: number): number => 10 ** (-Math.min(cut, DEEPEST_CUT_DB) / 20);
  return { dryGain: 1, lowGain: gain(lowCut), highGain: gain(highCut), sends: heard };
}

export function sameRouting(a: EfxRouting | null, b: EfxRouting | null): boolean {
  if (!a || !b) return a === b;
  return a.lowGain === b.lowGain && a.highGain === b.highGain &&
    a.sends.length === b.sends.length &&
    a.sends.every(({ key, level }, i) => key === b.sends[i]!.key && level === b.sends[i]!.level);
}

import { AL } from "../../ffi/openal/constants.ts";
import type { EffectSettings } from "../../ffi/openal/effects.ts";
import type { Echo, Effects, Room } from "../api/effects.ts";

/** One effect that a voice feeds. Voices with the same `key` can share it. */
export interface Send {
  key: string;
  effect: EffectSettings;
  level: number;
  /** How long it rings on, until it is 80 dB down. */
  tailSeconds: number;
}

/** A playback's effects and its bus's, taken together. */
export interface EfxRouting {
  lowGain: number;
  highGain: number;
  sends: Send[];
}

/** A reverb and an echo each, for a playback and for its bus. */
export const MAX_SENDS = 4;
const DEFAULT_LEVEL = 0.5;
const DEEPEST_CUT_DB = 60;

interface Acoustics {
  /** Seconds to fall by 60 dB. */
  decay: number;
  /** The highs' decay as a part of that. */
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

function reverbSend(room: Room, level = DEFAULT_LEVEL): Send {
  const { decay, brightness, delay, density } = ROOMS[room];
  const parameters = {
    [AL.REVERB_GAIN]: 0.5,
    [AL.REVERB_GAINHF]: 0.4 + brightness / 2,
    [AL.REVERB_DENSITY]: density,
    [AL.REVERB_DECAY_TIME]: decay,
    [AL.REVERB_DECAY_HFRATIO]: brightness,
    [AL.REVERB_REFLECTIONS_GAIN]: 0.4,
    [AL.REVERB_REFLECTIONS_DELAY]: delay,
    [AL.REVERB_LATE_REVERB_DELAY]: delay,
  };
  return {
    key: room,
    effect: { type: AL.EFFECT_REVERB, parameters },
    level,
    tailSeconds: 0.2 + decay * 4 / 3,
  };
}

function echoSend({ delay_ms = 200, feedback = 0.4, level = DEFAULT_LEVEL }: Echo): Send {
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

/** Null if they would leave the sound as it is. */
export function efxRouting(...layers: (Effects | null | undefined)[]): EfxRouting | null {
  let lowCut = 0, highCut = 0;
  const sends: Send[] = [];
  for (const effects of layers) {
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
  const heard = sends.filter((send) => send.level > 0);
  if (lowCut === 0 && highCut === 0 && heard.length === 0) return null;
  const gain = (cut: number): number => 10 ** (-Math.min(cut, DEEPEST_CUT_DB) / 20);
  return { lowGain: gain(lowCut), highGain: gain(highCut), sends: heard };
}

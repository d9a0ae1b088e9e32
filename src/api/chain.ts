// To add an effect, give it an interface, a place in `ChainEffect` and a row of `EFFECT_SETTINGS`
// here, and a processor in src/effects/processors.ts.
import type { LoadedSource, SoundFormat } from "./sources.ts";

/** A room for reverb, from the smallest to the largest. */
export type Room = "closet" | "room" | "bathroom" | "hall" | "cave" | "cathedral";

/** A second-order filter. A band pass leaves its centre at the level that it had. */
export interface PassFilter {
  /** Which frequencies it lets through. */
  type: "low_pass" | "high_pass" | "band_pass" | "notch";
  /** Its corner or centre, below half the sample rate. */
  hz: number;
  /** How sharp it is, from 0.05 to 100. Default 0.7071. */
  q?: number | undefined;
}

/** A second-order filter that raises or lowers some frequencies. */
export interface EqualiserBand {
  /** Whether it acts around `hz`, below it or above it. */
  type: "peak" | "low_shelf" | "high_shelf";
  /** Its centre, or the middle of its slope, below half the sample rate. */
  hz: number;
  /** The change of level, from -60 to 48. */
  db: number;
  /** How sharp it is, from 0.05 to 100. Default 0.7071. */
  q?: number | undefined;
}

/** A change of level. */
export interface Gain {
  /** The kind of effect. */
  type: "gain";
  /** The change, from -120 to 48. */
  db: number;
}

/** Lowers all channels alike while the loudest peak is over a threshold. */
export interface Compressor {
  /** The kind of effect. */
  type: "compressor";
  /** The level above which it acts, from -100 to 0. */
  threshold_db: number;
  /** So many decibels over the threshold come out as one. From 1 to 1000. */
  ratio: number;
  /** The time in which it makes 63% of a reduction. Default 10. */
  attack_ms?: number | undefined;
  /** The time in which it gives 63% of one back. Default 100. */
  release_ms?: number | undefined;
  /** The bus whose level it follows, in place of that of its own input. */
  sidechain?: string | { readonly name: string } | undefined;
}

/** Adds the sound again, later. */
export interface Delay {
  /** The kind of effect. */
  type: "delay";
  /** How much later the sound comes again, from 0.1 to 10000. */
  ms: number;
  /** Each repeat as a part of the one before, from 0 to below 1. Default 0, which is one repeat. */
  feedback?: number | undefined;
  /** The level of the first repeat, from 0 to 1. Default 0.5. */
  level?: number | undefined;
}

/** Adds the sound of a room. */
export interface RoomReverb {
  /** The kind of effect. */
  type: "reverb";
  /** The room. */
  room: Room;
  /** How much is added to the dry sound, from 0 to 1. Default 0.5. */
  level?: number | undefined;
}

/** Convolves the sound with an impulse response, such as a real room's. Nothing is normalised. */
export interface Convolution {
  /** The kind of effect. */
  type: "convolution";
  /**
   * The response, up to 20 s long: a path, a URL, a registered asset's name, or a `Sound`.
   * `list_buses` gives a `Sound` as a `LoadedSource`.
   */
  impulse: string | URL | (SoundFormat & Disposable) | LoadedSource;
  /** The gain of the convolved sound, from 0 to 16. Default 1. */
  wet?: number | undefined;
  /** The gain of the plain sound, from 0 to 1. Default 0. */
  dry?: number | undefined;
}

/** An effect of your own. It runs code, so only the library accepts it. */
export interface ModuleEffect {
  /** The kind of effect. */
  type: "module";
  /** The whole URL of a module whose default export is an {@linkcode EffectFactory}. */
  url: string | URL;
  /** Plain data for its `process`. The numbers at its top level can ramp. */
  params?: Record<string, unknown> | undefined;
}

/** One step of a chain. */
export type ChainEffect =
  | PassFilter
  | EqualiserBand
  | Gain
  | Compressor
  | Delay
  | RoomReverb
  | Convolution
  | ModuleEffect;

/** New values for some of one effect's numbers, or for a module's `params`. */
export type EffectChanges = {
  [Effect in ChainEffect as Effect["type"]]: {
    [
      Name in keyof Effect as Name extends "type" | "params" ? Name
        : number extends Effect[Name] ? Name
        : never
    ]?: Effect[Name] | undefined;
  };
}[ChainEffect["type"]];

/**
 * The range of a number, the choices for a word, or the kind of thing that a name refers to. A
 * setting must be given unless it has a default or is optional.
 * @ignore
 */
export type Setting =
  | { min: number; max: number; default?: number }
  | { choices: readonly [string, ...string[]]; default?: undefined }
  | { refersTo: "bus" | "sound"; optional?: true; default?: undefined };

const hz: Setting = { min: 1, max: 96_000 };
const q: Setting = { min: 0.05, max: 100, default: Math.SQRT1_2 };
const db: Setting = { min: -60, max: 48 };
const level: Setting = { min: 0, max: 1, default: 0.5 };

/**
 * The settings of each built-in effect. Their checks, their defaults and the schemas of REST and MCP
 * all come from this table.
 * @ignore
 */
export const EFFECT_SETTINGS: {
  [Effect in Exclude<ChainEffect, ModuleEffect> as Effect["type"]]: {
    [Name in Exclude<keyof Effect, "type">]: Setting;
  };
} = {
  low_pass: { hz, q },
  high_pass: { hz, q },
  band_pass: { hz, q },
  notch: { hz, q },
  peak: { hz, db, q },
  low_shelf: { hz, db, q },
  high_shelf: { hz, db, q },
  gain: { db: { min: -120, max: 48 } },
  compressor: {
    threshold_db: { min: -100, max: 0 },
    ratio: { min: 1, max: 1000 },
    attack_ms: { min: 0, max: 10_000, default: 10 },
    release_ms: { min: 0, max: 10_000, default: 100 },
    sidechain: { refersTo: "bus", optional: true },
  },
  delay: { ms: { min: 0.1, max: 10_000 }, feedback: { min: 0, max: 0.9999, default: 0 }, level },
  reverb: { room: { choices: ["closet", "room", "bathroom", "hall", "cave", "cathedral"] }, level },
  convolution: {
    impulse: { refersTo: "sound" },
    wet: { min: 0, max: 16, default: 1 },
    dry: { min: 0, max: 1, default: 0 },
  },
};

/**
 * Whether an effect may leave a setting out.
 * @ignore
 */
export function isOptional(setting: Setting): boolean {
  return setting.default !== undefined || "optional" in setting;
}

/** What an effect of your own does. It runs on the audio thread, so it must not wait. */
export interface EffectProcessor<Params = Record<string, unknown>> {
  /** Changes the samples in place. The arrays are of one length, which varies from call to call. */
  process(channels: Float32Array[], params: Params): void;
  /**
   * How long it may sound after its input has ended, up to 30000. Give it if the effect can be
   * silent for over 2 s and then sound again.
   */
  tail_ms?: number | undefined;
}

/** Makes one running copy of an effect of your own. */
export type EffectFactory<Params = Record<string, unknown>> = (
  format: { sample_rate: number; channels: number },
) => EffectProcessor<Params>;

/** The last 100 ms of a sound, with a number for each channel. Full scale is 1. */
export interface Meter {
  /** The highest magnitudes. */
  peak: number[];
  /** The roots of the mean squares. */
  rms: number[];
}

/** A sound's latest frequencies. */
export interface Spectrum {
  /** The distance between bins. Bin 0 is at 0 Hz. */
  bin_hz: number;
  /** Each bin's level, up to half the sample rate. A sine at full scale reads 0, and silence -200. */
  db: number[];
}

/** A second-order filter. A band pass leaves its centre at the level that it had. */
export interface PassFilter {
  /** Which frequencies it lets through. */
  type: "low_pass" | "high_pass" | "band_pass" | "notch";
  /** Its corner or centre, below half the sample rate. */
  hz: number;
  /** How sharp it is, from 0.05 to 100. Default 0.7071. */
  q?: number;
}

/** A second-order filter that raises or lowers some frequencies. */
export interface EqualiserBand {
  /** Whether it acts around `hz`, below it or above it. */
  type: "peak" | "low_shelf" | "high_shelf";
  /** Its centre, or the middle of its slope, below half the sample rate. */
  hz: number;
  /** From -60 to 48. */
  db: number;
  /** How sharp it is, from 0.05 to 100. Default 0.7071. */
  q?: number;
}

/** A change of level. */
export interface Gain {
  /** Names this kind of effect. */
  type: "gain";
  /** From -120 to 48. */
  db: number;
}

/** Lowers all channels alike while the loudest peak is over a threshold. */
export interface Compressor {
  /** Names this kind of effect. */
  type: "compressor";
  /** From -100 to 0. */
  threshold_db: number;
  /** So many decibels over the threshold come out as one. From 1 to 1000. */
  ratio: number;
  /** The time in which it makes 63% of a reduction. Default 10. */
  attack_ms?: number;
  /** The time in which it gives 63% of one back. Default 100. */
  release_ms?: number;
}

/** Adds the sound again, later. */
export interface Delay {
  /** Names this kind of effect. */
  type: "delay";
  /** How much later, from 0.1 to 10000. */
  ms: number;
  /** Each repeat as a part of the one before, from 0 to below 1. Default 0, which is one repeat. */
  feedback?: number;
  /** The level of the first repeat, from 0 to 1. Default 0.5. */
  level?: number;
}

/** An effect of your own. It runs code, so only the library accepts it. */
export interface ModuleEffect {
  /** Names this kind of effect. */
  type: "module";
  /** The whole URL of a module whose default export is an {@linkcode EffectFactory}. */
  url: string | URL;
  /** Plain data for its `process`. The numbers at its top level can ramp. */
  params?: Record<string, unknown>;
}

/** One step of a chain. */
export type ChainEffect = PassFilter | EqualiserBand | Gain | Compressor | Delay | ModuleEffect;

/** New values for some of one effect's numbers, or for a module's `params`. */
export type EffectChanges = Record<string, unknown>;

/** What an effect of your own does. It runs on the audio thread, so it must not wait. */
export interface EffectProcessor<Params = Record<string, unknown>> {
  /** Changes the samples in place. The arrays are of one length, which varies from call to call. */
  process(channels: Float32Array[], params: Params): void;
  /**
   * How long it may sound after its input has ended, up to 30000. Give it if the effect can be
   * silent for over 2 s and then sound again.
   */
  tail_ms?: number;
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

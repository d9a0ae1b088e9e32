/**
 * The shape of a change. `"decibel"` moves by equal ratios, which the ear hears as even, and is
 * linear for a pan or a place. `"smooth"` starts and ends gently.
 */
export type Curve = "linear" | "decibel" | "smooth";

/** When and how a change is made. */
export interface TimingOptions {
  /** How long it takes. Default 10, and never less than 5, so that it cannot click. */
  ms?: number | undefined;
  /** The engine's time at which it begins. A time gone by means now, which is the default. */
  at_ms?: number | undefined;
  /** Default `"linear"`, or `"smooth"` for a change of under 50 ms. */
  curve?: Curve | undefined;
}

/** A fade or a ramp: its length in milliseconds, or its length, start and shape. */
export type Timing = number | TimingOptions;

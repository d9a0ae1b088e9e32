/**
 * The shape of a change. `"decibel"` moves by equal ratios, which the ear hears as even, and is
 * linear for a pan or a position. `"smooth"` starts and ends gently.
 */
export type Curve = "linear" | "decibel" | "smooth";

/** When and how a change is made. */
export interface TimingOptions {
  /** How long the change takes. Default 10, and never less than 5, so that it cannot click. */
  ms?: number | undefined;
  /** The engine's time at which the change begins. Default: now, as for a time gone by. */
  at_ms?: number | undefined;
  /** The shape of the change. Default `"linear"`, or `"smooth"` for one of under 50 ms. */
  curve?: Curve | undefined;
}

/** A fade or a ramp: its length in milliseconds, or its length, start and shape. */
export type Timing = number | TimingOptions;

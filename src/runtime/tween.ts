import type { Timing } from "../api/timing.ts";
import type { Tween } from "../dsp/ramp.ts";
import type { FrameClock } from "../graph/frame_clock.ts";

export function seconds(ms: number | undefined): number | undefined {
  return ms === undefined ? undefined : ms / 1000;
}

/** Converts a timing to seconds. With a clock, its time is moved to the nearest frame. */
export function tweenOf(timing: Timing | undefined, clock?: FrameClock): Tween | undefined {
  if (timing === undefined) return undefined;
  if (typeof timing === "number") {
    return { seconds: timing / 1000, at: undefined, shape: undefined };
  }
  const at = seconds(timing.at_ms);
  return {
    seconds: seconds(timing.ms),
    at: at && clock ? clock.nearest(at) : at,
    shape: timing.curve,
  };
}

/** Whether a change was given a length or a time, which it keeps even while nothing is heard. */
export function isTimed(tween: Tween | undefined): boolean {
  return Boolean(tween?.seconds) || tween?.at !== undefined;
}

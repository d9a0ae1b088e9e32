// How much of its feed a voice needs in hand.
import { DEFAULT_RAMP_SECONDS } from "../dsp/ramp.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { WIDEST_SHIFT } from "../spatial/spatializer.ts";

/** How much a feed that ran dry must gather before it sounds again. */
const REFILL_SECONDS = { local: 0.25, network: 1, station: 2 };
/** In frames of the output: more than any filter or OpenAL source reads ahead. */
const LOOK_AHEAD = 256;

/** In real time: whether a feed that has been waited for so long has enough to go on with. */
export function hasRefilled(feed: Feed, cushionSeconds: number, waitedSeconds: number): boolean {
  // A station sends no faster than it plays, so what it gathers now is all the margin that it will have.
  const isStation = feed.pace === "network" && feed.details.endless === true;
  const enough = feed.pace === "live"
    ? cushionSeconds + (feed.details.burstSeconds ?? 0)
    : REFILL_SECONDS[isStation ? "station" : feed.pace];
  // A source that gives one short burst must not be kept waiting for more.
  const impatient = feed.pace === "live" || isStation
    ? waitedSeconds > 3 * enough
    : feed.resting === true;
  return feed.buffered > 0 && (impatient || feed.buffered >= enough * feed.sampleRate);
}

/** The most of a feed that `frames` of output can take, at a rate of up to `rate`. */
export function mostNeeded(
  feed: Feed,
  frames: number,
  outputRate: number,
  rate: number,
  placed: boolean,
): number {
  const speed = feed.sampleRate * rate * (placed ? WIDEST_SHIFT : 1);
  return Math.ceil(((2 * frames + LOOK_AHEAD) / outputRate + DEFAULT_RAMP_SECONDS) * speed) +
    LOOK_AHEAD;
}

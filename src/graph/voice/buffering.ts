import { DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import { marginFor } from "../../sources/stretch/stretcher.ts";
import { WIDEST_SHIFT } from "../../spatial/spatializer.ts";
import type { VoiceWriter } from "./writer.ts";

/** A feed that has run dry must gather this much before it sounds again. */
const REFILL_SECONDS = { local: 0.25, network: 1, station: 2 };
/** No filter or OpenAL source reads further ahead than this many of the output's frames. */
const LOOK_AHEAD = 256;
/** A feed is asked to keep this much in hand, which is more than any device takes at a time. */
const READ_AHEAD_SECONDS = 0.75;

/** The lowest pitch, two octaves down, multiplies a voice's tempo by this. */
const LOWEST_PITCH_TEMPO = 4;

/** Decides how much of its feed a voice needs in hand, and when it has enough. */
export class Buffering {
  /** The time since which the voice has been short of data, or null if it is not. */
  starvedAt: number | null = null;

  constructor(readonly writer: VoiceWriter) {}

  /** Says whether a silent voice has enough to begin with, and counts it as starved if not. */
  hasEnough(): boolean {
    const { reader: { feed }, graph: { clock, setup: { cushionSeconds } } } = this.writer;
    if (feed.complete || cushionSeconds === 0) return true;
    if (this.starvedAt === null && feed.pace !== "live") return true;
    if (this.starvedAt === null || feed.buffered === 0) this.starvedAt = clock.now;
    // A station sends no faster than it plays, so what it gathers now is all the margin that it will have.
    const isStation = feed.pace === "network" && feed.details.endless === true;
    const enough = feed.pace === "live"
      ? cushionSeconds + (feed.details.burstSeconds ?? 0)
      : REFILL_SECONDS[isStation ? "station" : feed.pace];
    // A source that gives one short burst must not be kept waiting for more.
    const impatient = feed.pace === "live" || isStation
      ? clock.now - this.starvedAt > 3 * enough
      : feed.resting === true;
    const { stretch } = this.writer, frames = enough * feed.sampleRate / (stretch?.tempo ?? 1);
    stretch?.reserve(frames);
    return feed.buffered > 0 && (impatient || feed.buffered >= frames);
  }

  /** How many of the source's frames take the voice to the output's frame `until`, and `seconds` past it. */
  needed(until: number, seconds: number): number {
    const { writer } = this,
      { reader, input, graph: { clock }, controls: { rate, positioned } } = writer;
    const { sampleRate, pace } = reader.feed,
      beyond = Math.ceil(seconds * sampleRate * rate.target);
    // Asking a live source for a frame too many could wait for ever on a caller who waits for us.
    if (pace === "live" && writer.copiesFrom(clock.now) && reader.copies) {
      return until - (input ? input.outputFrameOf(writer.cursor) : clock.frame) + beyond;
    }
    const span = (2 * (until - clock.frame) + LOOK_AHEAD) / clock.sampleRate + DEFAULT_RAMP_SECONDS;
    const speed = sampleRate * rate.highest *
      writer.bus.rates.reduce((all, { highest }) => all * highest, 1) *
      (positioned ? WIDEST_SHIFT : 1);
    const frames = Math.ceil(span * speed) + LOOK_AHEAD + beyond;
    return writer.stretchesFrom(clock.now) ? this.#stretched(frames) : frames;
  }

  /** How many of the source's frames a stretched voice needs, where a plain one needs `frames`. */
  #stretched(frames: number): number {
    const { reader, graph, controls: { speed, pitch } } = this.writer;
    const lowered = pitch.settled(graph.clock.now) ? 2 ** (-pitch.target / 12) : LOWEST_PITCH_TEMPO;
    return Math.ceil(frames * speed.highest) +
      marginFor(reader.source.sampleRate, speed.highest * lowered);
  }

  /** Has the feed read ahead by `seconds` more than usual, and says how many frames may be written. */
  writable(seconds: number): number {
    const { reader, graph, input } = this.writer, { feed } = reader, { sampleRate } = input!;
    feed.reserve((seconds + READ_AHEAD_SECONDS) * reader.step * sampleRate);
    // In real time the last few frames are kept back, to fade out with should no more come.
    const keeps = !feed.complete && graph.setup.cushionSeconds > 0;
    return reader.available - (keeps ? Math.ceil(DEFAULT_RAMP_SECONDS * sampleRate) : 0);
  }
}

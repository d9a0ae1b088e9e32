import { Random } from "../../dsp/random.ts";
import { derive, discard, type PcmSource, readFully } from "../decode/pcm_source.ts";
import { bestShift, crossfade } from "./join.ts";
import { JOIN_CELLS, SplicePlanner } from "./splice_planner.ts";
import { CELL_SECONDS, Texture } from "./texture.ts";

/** A recording shorter than this has too few joins to choose from. */
export const MIN_SECONDS = 4;
/**
 * Only the first six hours of a recording are used, which bounds the memory for its measurements.
 */
const MAX_CELLS = 6 * 3600 / CELL_SECONDS;
/**
 * The first run is this short, so that it starts at once. Before each later run, `RANDOM_SURVEYS`
 * stretches of the same length are measured.
 */
const FIRST_CELLS = 30, RANDOM_SURVEYS = 2;
/**
 * A recording of up to this many cells is measured whole before the first join, so that no striking
 * event is missed.
 */
const SURVEYED_CELLS = 300;
/** Measuring runs on the audio thread, so it yields after this many cells. */
const CELLS_AT_A_TIME = 10;
const FADE_IN_SECONDS = 0.03;

/**
 * Plays runs of a recording one after another, each joined to the last where the two sound alike.
 */
class Splicer {
  readonly #texture: Texture;
  readonly #planner: SplicePlanner;
  readonly #random: Random;
  readonly #buffer: Float32Array;
  /**
   * `#run` is the unread rest of the current run. `#tail` is what follows that run in the
   * recording, for the next crossfade.
   */
  #run: Float32Array = new Float32Array(0);
  #tail: Float32Array | null = null;
  #exit = 0;
  #closed = false;

  constructor(readonly source: PcmSource, frames: number, seed: number) {
    const { sampleRate, channels } = source;
    const cells = Math.min(MAX_CELLS, Math.floor(frames / Math.ceil(CELL_SECONDS * sampleRate)));
    this.#texture = new Texture(cells, sampleRate, channels);
    this.#planner = new SplicePlanner(this.#texture, this.#random = new Random(seed));
    this.#buffer = new Float32Array(
      Math.max(FIRST_CELLS, this.#planner.longest + JOIN_CELLS + 1) * this.#cellSamples,
    );
  }

  async read(into: Float32Array): Promise<number> {
    while (this.#run.length === 0 && !this.#closed) await this.#nextRun();
    const { channels } = this.source,
      given = this.#run.subarray(0, into.length - into.length % channels);
    into.set(given);
    this.#run = this.#run.subarray(given.length);
    return given.length / channels;
  }

  close(): void | Promise<void> {
    this.#closed = true;
    return this.source.close();
  }

  get #cellSamples(): number {
    return this.#texture.cellFrames * this.source.channels;
  }

  async #nextRun(): Promise<void> {
    const texture = this.#texture, tail = this.#tail, { channels, sampleRate } = this.source;
    if (tail) await this.#survey();
    const entry = tail ? this.#planner.entryFor(this.#exit) : 0;
    const end = await this.#load(
      entry,
      tail ? this.#buffer.length / this.#cellSamples : FIRST_CELLS,
    );
    // The recording is shorter than it declared. `#load` has corrected its length, so the next
    // attempt will fit.
    if (this.#closed || end - entry <= 2 * JOIN_CELLS) return;
    const exit = this.#exit = this.#planner.exitFrom(entry, end);
    const shift = tail
      ? bestShift(tail, this.#buffer, texture.cellFrames, channels, () => this.#random.next())
      : 0;
    const from = shift * channels, to = from + (exit - entry) * this.#cellSamples;
    this.#tail = this.#buffer.slice(to, to + JOIN_CELLS * this.#cellSamples);
    const run = this.#run = this.#buffer.subarray(from, to);
    if (tail) return crossfade(tail, run, channels);
    const rising = Math.ceil(FADE_IN_SECONDS * sampleRate);
    for (let i = 0; i < rising * channels; i++) {
      run[i]! *= Math.sin(Math.floor(i / channels) / rising * Math.PI / 2) ** 2;
    }
  }

  /**
   * Measures parts of the recording that have not been read yet, beginning with its end, so that
   * there are more joins to choose from.
   */
  async #survey(): Promise<void> {
    const texture = this.#texture;
    for (
      let cell = texture.cells - 1,
        remaining = texture.cells <= SURVEYED_CELLS ? texture.cells : FIRST_CELLS;
      remaining > 0 && cell >= 0;
      remaining--, cell--
    ) {
      if (cell < texture.cells && !texture.has(cell)) {
        await this.#load(Math.max(0, cell + 1 - FIRST_CELLS), FIRST_CELLS);
      }
    }
    for (let survey = 0; survey < RANDOM_SURVEYS; survey++) {
      const cell = Math.floor(this.#random.next() * texture.cells);
      if (!texture.has(cell)) await this.#load(cell, FIRST_CELLS);
    }
  }

  /**
   * Reads cells into the buffer and measures them. Returns the index after the last cell that
   * exists.
   */
  async #load(first: number, count: number): Promise<number> {
    const texture = this.#texture,
      size = this.#cellSamples,
      end = Math.min(texture.cells, first + count);
    const known = texture.known.length;
    let cell = first;
    if (!this.#closed) await this.source.seek!(first * texture.cellFrames);
    while (cell < end && !this.#closed) {
      const from = cell - first, cells = Math.min(CELLS_AT_A_TIME, end - cell);
      const frames = await readFully(
        this.source,
        this.#buffer.subarray(from * size, (from + cells) * size),
      );
      const whole = Math.floor(frames / texture.cellFrames);
      for (let i = from; i < from + whole; i++, cell++) {
        texture.measure(cell, this.#buffer.subarray(i * size, (i + 1) * size));
      }
      if (whole < cells) {
        texture.cells = cell;
        if (cell * CELL_SECONDS < MIN_SECONDS / 2 && !this.#closed) {
          throw new Error("it is far shorter than it says");
        }
        break;
      }
      if (texture.known.length > known) await new Promise((resolve) => setTimeout(resolve));
    }
    if (texture.known.length > known) texture.updateStatistics();
    return cell;
  }
}

/**
 * Turns a seekable source into one that never ends and never repeats exactly. Returns null, with
 * the source rewound, if it is too short.
 */
export async function endless(source: PcmSource, seed: number): Promise<PcmSource | null> {
  const frames = source.frames ??
    await discard(source, MAX_CELLS * CELL_SECONDS * source.sampleRate);
  if (frames < MIN_SECONDS * source.sampleRate) return await source.seek!(0), null;
  let splicer = new Splicer(source, frames, seed);
  return derive(source, {
    frames: null,
    details: {
      ...source.details,
      endless: true,
      loop: null,
      readOffThread: false,
      aheadSeconds: 4,
    },
    read: (into) => splicer.read(into),
    // An endless sound has no fixed timeline, so a seek starts it again with a new seed.
    seek: (frame) => void (splicer = new Splicer(source, frames, (seed + frame) % 2 ** 53)),
    close: () => splicer.close(),
  });
}

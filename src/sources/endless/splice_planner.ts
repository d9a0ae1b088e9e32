import type { Random } from "../../dsp/random.ts";
import { CELL_SECONDS, type Texture } from "./texture.ts";

/** The length of the crossfade at a join, in cells. */
export const JOIN_CELLS = 3;
const CANDIDATES = 120;
/**
 * A striking event, such as a thunderclap, is not repeated for at least this many cells, and for up
 * to twice as many.
 */
const REST_CELLS = 75 / CELL_SECONDS;
// The penalties for repeating a striking event and for repeating a recent cell, and the size of the
// random jitter. All are in dB, like a mismatch.
const RESTING_COST = 30, RECENT_COST = 6, JITTER_COST = 1.5;

const clampAndRound = (value: number, min: number, max: number): number =>
  Math.round(Math.max(min, Math.min(max, value)));

/** Chooses the path through a recording: where each run of it ends, and where the next begins. */
export class SplicePlanner {
  /** The limits on a run's length in cells, without the join at its end. */
  readonly shortest: number;
  readonly longest: number;
  /**
   * When each cell was last played, and the time before which it should not be repeated. Both are
   * counted in cells of output.
   */
  readonly #playedAt: Float64Array;
  readonly #restsUntil: Float64Array;
  #now = 0;

  constructor(readonly texture: Texture, readonly random: Random) {
    this.shortest = clampAndRound(texture.cells / 12, 7, 60);
    this.longest = clampAndRound(texture.cells / 4, 14, 120);
    this.#playedAt = new Float64Array(texture.cells).fill(-Infinity);
    this.#restsUntil = new Float64Array(texture.cells);
  }

  /**
   * Chooses the cell at which the next run begins: one that sounds like `exit`, and has not been
   * played recently.
   */
  entryFor(exit: number): number {
    const { texture, random } = this, { known, body } = texture;
    // A cell counts as recently played for this many cells of output, which is most of the
    // recording's length.
    const memory = 0.7 * (body.end - body.first);
    let best = { cell: body.first, cost: Infinity };
    for (let i = 0; i < CANDIDATES; i++) {
      const cell = known[Math.floor(random.next() * known.length)]!,
        end = cell + this.shortest + JOIN_CELLS;
      if (
        cell < body.first || end >= body.end || !texture.has(cell + JOIN_CELLS) ||
        Math.abs(cell - exit) <= JOIN_CELLS
      ) continue;
      let cost = texture.mismatch(exit, cell, JOIN_CELLS, JOIN_CELLS + 2) +
        JITTER_COST * random.next();
      for (let ahead = cell; ahead <= end; ahead++) {
        cost += RECENT_COST * Math.max(0, 1 - (this.#now - this.#playedAt[ahead]!) / memory) /
          (end - cell);
        cost += this.#restCost(ahead) +
          (ahead <= cell + JOIN_CELLS ? texture.strikingness(ahead) : 0);
      }
      if (cost < best.cost) best = { cell, cost };
    }
    return best.cell;
  }

  /**
   * Chooses the cell at which a run from `entry` ends, given that the cells before `end` are
   * loaded. The run is recorded as played.
   */
  exitFrom(entry: number, end: number): number {
    const { texture, random } = this;
    const last = Math.max(entry + JOIN_CELLS, Math.min(end, texture.body.end) - JOIN_CELLS - 1);
    const first = Math.min(last, entry + this.shortest), wanted = random.between(first, last);
    let best = { cell: first, cost: Infinity }, passed = 0;
    for (let cell = first; cell <= last; cell++) {
      passed += this.#restCost(cell + JOIN_CELLS);
      // The best exit is in a steady passage, where the following cells are like the preceding
      // ones.
      let cost = passed + texture.mismatch(cell, cell + 1, 1, JOIN_CELLS) +
        JITTER_COST * 2 * Math.abs(cell - wanted) / this.longest;
      for (let i = 0; i <= JOIN_CELLS; i++) cost += texture.strikingness(cell + i);
      if (cost < best.cost) best = { cell, cost };
    }
    const rest = this.#now + REST_CELLS * random.between(1, 2);
    for (let cell = entry; cell <= best.cell + JOIN_CELLS; cell++) {
      this.#playedAt[cell] = this.#now + cell - entry;
      this.#restsUntil[cell] = rest;
    }
    this.#now += best.cell - entry;
    return best.cell;
  }

  #restCost(cell: number): number {
    return this.#restsUntil[cell]! > this.#now
      ? RESTING_COST * Math.min(1, this.texture.strikingness(cell) / 3)
      : 0;
  }
}

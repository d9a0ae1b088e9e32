import type { Random } from "../../dsp/random.ts";
import { CELL_SECONDS, type Texture } from "./texture.ts";

/** A join is a crossfade of so many cells. */
export const JOIN_CELLS = 3;
const CANDIDATES = 120;
/** A striking event is not heard again for at least this long, and for up to twice as long. */
const REST_CELLS = 75 / CELL_SECONDS;
// Costs, in the decibels of a mismatch.
const RESTING_COST = 30, RECENT_COST = 6, JITTER_COST = 1.5;

const clampAndRound = (value: number, min: number, max: number): number =>
  Math.round(Math.max(min, Math.min(max, value)));

/** Chooses the way through a recording: where each run of it ends, and where the next begins. */
export class SplicePlanner {
  /** A run's length in cells, without the join at its end. */
  readonly shortest: number;
  readonly longest: number;
  /** When each cell was last played, and before when it may not be again, in cells of output. */
  readonly #playedAt: Float64Array;
  readonly #restsUntil: Float64Array;
  #now = 0;

  constructor(readonly texture: Texture, readonly random: Random) {
    this.shortest = clampAndRound(texture.cells / 12, 7, 60);
    this.longest = clampAndRound(texture.cells / 4, 14, 120);
    this.#playedAt = new Float64Array(texture.cells).fill(-Infinity);
    this.#restsUntil = new Float64Array(texture.cells);
  }

  /** A place that sounds as `exit` does, and has not been heard lately. */
  entryFor(exit: number): number {
    const { texture, random } = this, { known, body } = texture;
    // The longer the recording, the longer ago is still lately.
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

  /** Where to leave a run from `entry`, of which the cells before `end` are at hand. It counts as played. */
  exitFrom(entry: number, end: number): number {
    const { texture, random } = this;
    const last = Math.max(entry + JOIN_CELLS, Math.min(end, texture.body.end) - JOIN_CELLS - 1);
    const first = Math.min(last, entry + this.shortest), wanted = random.between(first, last);
    let best = { cell: first, cost: Infinity }, passed = 0;
    for (let cell = first; cell <= last; cell++) {
      passed += this.#restCost(cell + JOIN_CELLS);
      // A calm place is best, where the next cells are like the last.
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

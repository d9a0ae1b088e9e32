import type { Blows } from "./blows.ts";
import { Control, gain, quantity, type Setting } from "../controls/control.ts";
import { wander } from "../controls/wander.ts";
import { BLOWS_SLOT, COLOUR_SLOT, FILTER_SLOTS, GAINS_SLOT, loops, POWER_SLOT } from "../loops.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";
import { Filter } from "./filter.ts";
import { BROWN_CORNER, type Colour, colourNumbers } from "./noise.ts";

interface NoiseSettings {
  level?: Setting;
  /** A fixed pan from -1 to 1, or a control that goes from 0 (left) to 1 (right). */
  pan?: number | Control;
  /**
   * Random movement of the level: how many seconds each move takes, and by how many dB either way.
   */
  flutter?: readonly [seconds: number, decibels: number];
  /**
   * Makes the noise sound only when it is hit: by which blows, and in how many milliseconds each
   * falls by 9 dB.
   */
  hit?: readonly [blows: Blows, ms: number];
}

export interface WashSettings extends NoiseSettings {
  /** The spectrum of the noise. Default `"pink"`. */
  colour?: Colour;
  /** The edges of the noise's band, in hertz. Without `high`, the band has no upper edge. */
  low: Setting;
  high?: Setting;
}

export interface HowlSettings extends NoiseSettings {
  hertz: Setting;
  /** The sharpness of the resonance: 3 is a hum, and 40 a whistle. */
  q: number;
}

/**
 * The power of a silent wash stops at this, so that it never becomes a denormal number, which is
 * slow.
 */
const TRACE = 1e-20;
const NO_FILTER = new Float64Array(FILTER_SLOTS[1].length).fill(1, 0, 2);

const isStill = (filter: Filter): boolean => filter.still;

/** Filtered noise. Its power stays as set while its band moves. */
class Wash implements Part {
  readonly #level: Control;
  readonly #flutter: Control;
  readonly #pan: Control;
  readonly #noise: Float64Array;
  readonly #blows: Blows | null;
  readonly #power: Float64Array;
  readonly #seeds = new Float64Array(2);
  readonly #gains = new Float64Array(2);

  constructor(
    readonly scene: Scene,
    readonly colour: Colour,
    readonly filters: Filter[],
    /** For a resonance, its bandwidth divided by its frequency. For a band of noise, 0. */
    readonly width: number,
    { level, pan = 0, flutter, hit }: NoiseSettings,
    readonly smooth = false,
  ) {
    const kept = hit ? Math.exp(-2000 / (hit[1] * RATE)) : 0;
    this.#blows = hit?.[0] ?? null;
    this.#power = Float64Array.of(0, 0, kept, kept, 1 - kept, 1 - kept);
    this.#noise = colourNumbers(colour);
    this.#level = gain(scene, level);
    this.#flutter = gain(scene, flutter ? [wander(scene, flutter[0]), -flutter[1], flutter[1]] : 0);
    this.#pan = pan instanceof Control ? pan : quantity(scene, (pan + 1) / 2);
  }

  run(): void {
    const { filters, colour } = this;
    if (
      this.#blows?.any === false && this.#power[0]! + this.#power[1]! < 1e-9 &&
      filters.every(isStill)
    ) return;
    const low = filters[0]!.hertz.value;
    const high = filters.length > 1 ? filters[1]!.hertz.value : RATE / 2;
    let hertz = this.width * low;
    if (hertz === 0 && colour === "white") hertz = Math.max(high - low, high / 2);
    else if (hertz === 0 && colour === "pink") hertz = 1000 * Math.max(0.5, Math.log(high / low));
    else if (hertz === 0) hertz = 1e6 * Math.max(1 / (low + BROWN_CORNER) - 1 / high, 0.5 / high);
    const level = this.#level.value * this.#flutter.value * Math.sqrt(RATE / hertz);

    const gains = this.#gains;
    // The noise is never panned fully to one side, which would be tiring on headphones.
    const toRight = 0.1 + 0.8 * this.#pan.value;
    // The gains start at their full value, so that a ramp from silence does not soften the first
    // blow.
    if (this.#blows && gains[0] === 0) gains.fill(level * Math.SQRT1_2);
    GAINS_SLOT.set(gains);
    GAINS_SLOT[2] = ((gains[0] = level * Math.sqrt(1 - toRight)) - GAINS_SLOT[0]!) / BLOCK;
    GAINS_SLOT[3] = ((gains[1] = level * Math.sqrt(toRight)) - GAINS_SLOT[1]!) / BLOCK;
    this.#addNoise();
  }

  #addNoise(): void {
    const { filters } = this;
    const seeds = this.#seeds, blows = this.#blows, power = this.#power;
    if (blows) {
      POWER_SLOT.set(power);
      BLOWS_SLOT.set(blows.energies);
    }
    COLOUR_SLOT.set(this.#noise);
    if (filters.length === 1) FILTER_SLOTS[1].set(NO_FILTER);
    for (let i = 0; i < filters.length; i++) filters[i]!.loadInto(FILTER_SLOTS[i]!);
    // The WebAssembly loop's fast random generator would repeat within a day, so it is seeded anew
    // for each block.
    this.scene.random.roll(seeds);
    // A blow is one event, so both channels get the same noise.
    const left = seeds[0]! * 2 ** 32 | 0, right = blows ? left : seeds[1]! * 2 ** 32 | 0;
    loops.wash(left, right, this.colour === "pink", blows !== null, this.smooth);
    for (let side = 0; blows && side < 2; side++) power[side] = Math.max(TRACE, POWER_SLOT[side]!);
    this.#noise.set(COLOUR_SLOT);
    for (let i = 0; i < filters.length; i++) filters[i]!.numbers.set(FILTER_SLOTS[i]!);
  }
}

/** Adds a band of noise, which stands for more events than can be told apart. */
export function wash(scene: Scene, settings: WashSettings): void {
  const filters = [new Filter("high", quantity(scene, settings.low))];
  if (settings.high) filters.push(new Filter("low", quantity(scene, settings.high)));
  scene.add(
    new Wash(scene, settings.colour ?? "pink", filters, 0, settings),
  );
}

/** Adds noise through a resonance, like air blowing across an opening. */
export function howl(scene: Scene, settings: HowlSettings): void {
  const filter = new Filter("band", quantity(scene, settings.hertz), settings.q);
  scene.add(
    new Wash(scene, "white", [filter], Math.PI / 2 / settings.q, settings),
  );
}

/**
 * Adds a resonance that blows push on without noise. It rings the same way each time, unlike a wash
 * that is hit.
 */
export function thump(
  scene: Scene,
  settings: HowlSettings & Required<Pick<NoiseSettings, "hit">>,
): void {
  const filter = new Filter("band", quantity(scene, settings.hertz), settings.q);
  const width = RATE / 2 / filter.hertz.value;
  scene.add(new Wash(scene, "white", [filter], width, settings, true));
}

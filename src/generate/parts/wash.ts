import { Control, gain, quantity, type Setting } from "../controls/control.ts";
import { wander } from "../controls/wander.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";
import { Filter } from "./filter.ts";
import { BROWN_CORNER, type Colour, Noise } from "./noise.ts";

interface Placing {
  level?: Setting;
  /** From -1 to 1, or a control that goes from left to right. */
  pan?: number | Control;
  /** Random movement of its level: how many seconds each takes, and by how many dB either way. */
  flutter?: readonly [seconds: number, decibels: number];
}

export interface WashSettings extends Placing {
  /** Default `"pink"`. */
  colour?: Colour;
  /** The edges of its band. With no `high`, it has none there. */
  low: Setting;
  high?: Setting;
}

export interface HowlSettings extends Placing {
  hertz: Setting;
  /** 3 is a hum, and 40 a whistle. */
  q: number;
}

/** Filtered noise. Its power stays as set while its band moves. */
class Wash implements Part {
  readonly #level: Control;
  readonly #flutter: Control;
  readonly #pan: Control;
  readonly #gains = new Float64Array(2);

  constructor(
    readonly scene: Scene,
    readonly noise: Noise,
    readonly filters: Filter[],
    /** For a resonance: its bandwidth over its frequency. Otherwise 0. */
    readonly width: number,
    { level, pan = 0, flutter }: Placing,
  ) {
    this.#level = gain(scene, level);
    this.#flutter = gain(scene, flutter ? [wander(scene, flutter[0]), -flutter[1], flutter[1]] : 0);
    this.#pan = pan instanceof Control ? pan : quantity(scene, (pan + 1) / 2);
  }

  run(block: Float64Array): void {
    const { scene: { scratch }, filters } = this;
    this.noise.fill(scratch);
    for (let i = 0; i < filters.length; i++) filters[i]!.run(scratch);

    const low = filters[0]!.hertz.value;
    const high = filters.length > 1 ? filters[1]!.hertz.value : RATE / 2;
    const { colour } = this.noise;
    let hertz = this.width * low;
    if (hertz === 0 && colour === "white") hertz = Math.max(high - low, high / 2);
    else if (hertz === 0 && colour === "pink") hertz = 1000 * Math.max(0.5, Math.log(high / low));
    else if (hertz === 0) hertz = 1e6 * Math.max(1 / (low + BROWN_CORNER) - 1 / high, 0.5 / high);
    const level = this.#level.value * this.#flutter.value * Math.sqrt(RATE / hertz);

    const gains = this.#gains;
    let left = gains[0]!, right = gains[1]!;
    // Never wholly to one side, which would be tiring on headphones.
    const toRight = 0.1 + 0.8 * this.#pan.value;
    const leftStep = ((gains[0] = level * Math.sqrt(1 - toRight)) - left) / BLOCK;
    const rightStep = ((gains[1] = level * Math.sqrt(toRight)) - right) / BLOCK;
    for (let i = 0; i < block.length; i += 2) {
      block[i]! += scratch[i]! * (left += leftStep);
      block[i + 1]! += scratch[i + 1]! * (right += rightStep);
    }
  }
}

/** A band of noise: the sum of more events than can be told apart. */
export function wash(scene: Scene, settings: WashSettings): void {
  const filters = [new Filter("high", quantity(scene, settings.low))];
  if (settings.high) filters.push(new Filter("low", quantity(scene, settings.high)));
  scene.add(
    new Wash(scene, new Noise(scene.random, settings.colour ?? "pink"), filters, 0, settings),
  );
}

/** Air that makes something resonate. */
export function howl(scene: Scene, settings: HowlSettings): void {
  const filter = new Filter("band", quantity(scene, settings.hertz), settings.q);
  scene.add(
    new Wash(scene, new Noise(scene.random, "white"), [filter], Math.PI / 2 / settings.q, settings),
  );
}

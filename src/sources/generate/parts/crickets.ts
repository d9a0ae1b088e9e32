import type { Random } from "../../../dsp/random.ts";
import { UNSET } from "../../../dsp/unset.ts";
import type { Range } from "../controls/control.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

export interface CricketSettings {
  count: number;
  /** The level of the nearest cricket while it sings. The farthest is `depth` dB quieter. */
  level: number;
  depth: number;
  /**
   * Each cricket takes one pitch, one number of pulses in a chirp, and one pulse rate from these
   * ranges.
   */
  pitch: Range;
  pulses: Range;
  pulsesPerSecond: Range;
  /** Seconds between chirps. */
  gap: Range;
  /** The chance that a cricket rests for some seconds after a chirp. */
  rests: number;
}

/** The fraction of a pulse in which the wings close and make sound. */
const STROKE = 0.62;
/** The pitch falls by this fraction through a stroke, as the wing slows. */
const SAG = 0.035;

class Cricket implements Part {
  readonly #dice = new Float64Array(3);
  readonly #pulses: number;
  readonly #period: number;
  readonly #coefficient = UNSET;
  readonly #gap = UNSET;
  readonly #rests = UNSET;
  readonly #left = UNSET;
  readonly #right = UNSET;
  /** Frames into the current pulse. It is negative while the cricket waits for its next chirp. */
  #frame = 0;
  #pulse = 0;
  #force = 0.9;
  #sine = UNSET;
  #cosine = UNSET;
  readonly #random: Random;

  constructor(
    random: Random,
    settings: CricketSettings,
    pan: number,
    pitch: number,
    distance: number,
  ) {
    this.#random = random;
    const [low, high] = settings.pitch;
    const size = 3 * 10 ** ((settings.level - settings.depth * distance) / 20);
    this.#pulses = Math.round(random.between(...settings.pulses));
    this.#period = Math.round(RATE / random.between(...settings.pulsesPerSecond));
    this.#coefficient = 2 * Math.sin(Math.PI * (low + (high - low) * pitch) / RATE);
    this.#gap = RATE * random.between(...settings.gap);
    this.#rests = settings.rests;
    this.#left = size * Math.sqrt(1 - pan);
    this.#right = size * Math.sqrt(pan);
    this.#frame = -Math.round(this.#gap * random.next());
  }

  run(block: Float64Array): void {
    const stroke = this.#period * STROKE | 0;
    for (let at = 0; at < BLOCK;) {
      const frame = this.#frame;
      const count = Math.min(
        BLOCK - at,
        (frame < 0 ? 0 : frame < stroke ? stroke : this.#period) - frame,
      );
      if (frame >= 0 && frame < stroke) this.#sound(block, at, count, stroke);
      at += count;
      if ((this.#frame += count) === this.#period) this.#nextPulse();
    }
  }

  #sound(block: Float64Array, at: number, count: number, stroke: number): void {
    // A chirp starts softly.
    const force = this.#force * Math.min(1, 0.55 + 0.25 * this.#pulse);
    const left = this.#left * force, right = this.#right * force, step = 1 / stroke;
    let sine = this.#sine, cosine = this.#cosine, x = this.#frame * step;
    if (this.#frame === 0) {
      sine = 0;
      cosine = 1;
    }
    for (let i = 2 * at; i < 2 * (at + count); i += 2, x += step) {
      const coefficient = this.#coefficient * (1 - SAG * x * x);
      sine += coefficient * cosine;
      cosine -= coefficient * sine;
      const arch = 4 * x * (1 - x);
      const sample = arch * Math.sqrt(Math.abs(arch)) * (sine + 0.05 * (sine * sine - 0.5));
      block[i]! += left * sample;
      block[i + 1]! += right * sample;
    }
    this.#sine = sine;
    this.#cosine = cosine;
  }

  #nextPulse(): void {
    this.#frame = 0;
    if (++this.#pulse < this.#pulses) return;
    const dice = this.#dice;
    this.#random.roll(dice);
    this.#pulse = 0;
    this.#force += 0.3 * (0.7 + 0.5 * dice[0]! - this.#force);
    const rest = dice[1]! < this.#rests ? RATE * (1 + 4 * dice[2]!) : 0;
    this.#frame = -1 - (this.#gap * (0.85 + 0.3 * dice[2]!) + rest | 0);
  }
}

/** Adds crickets of one kind, each with its own pitch, pan and distance. */
export function crickets(scene: Scene, settings: CricketSettings): void {
  const { random } = scene;
  const [pan, pitch] = [random.next(), random.next()];
  for (let i = 0; i < settings.count; i++) {
    // Irrational steps never return to the same value, so no two crickets share a pan or a pitch.
    const [ownPan, ownPitch] = [(pan + 0.618 * i) % 1, (pitch + 0.414 * i) % 1];
    scene.add(
      new Cricket(
        random,
        settings,
        0.08 + 0.84 * ownPan,
        ownPitch,
        Math.sqrt(i / settings.count),
      ),
    );
  }
}

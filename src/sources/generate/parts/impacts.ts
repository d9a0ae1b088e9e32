import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK, RATE, type Scene } from "../scene.ts";
import {
  Scatter,
  type ScatterEvent,
  type ScatterSettings,
  VoicePool,
  type Voices,
} from "./scatter.ts";

export interface ImpactSettings extends ScatterSettings {
  /** How long the blow lasts, in milliseconds. */
  ms: number;
  /** How much the surface rings: 1 is a splash, 5 is wood and 40 is metal. */
  q: number;
  /** If given, the surface rings at only this many fixed pitches within `pitch`. */
  notes?: number;
}

const START = 0,
  FRAMES = 1,
  LEFT = 2,
  RIGHT = 3,
  FORCE = 4,
  FADE = 5,
  PULL = 6,
  LOSS = 7,
  LAST = 8,
  BEFORE = 9;
const STRIDE = 10;
/** An impact lasts this many time constants, by when it is 48 dB down. */
const LIFE = 5.5;

/** Synthesises impacts. Each is a burst of noise through a resonator. */
class Impacts implements Voices {
  readonly #pool = new VoicePool(STRIDE);
  readonly #notes: Float64Array;
  readonly #seed: Int32Array;
  readonly #frames = UNSET;
  readonly #q = UNSET;

  constructor({ random }: Scene, { ms, q, notes = 0, pitch: [low, high] }: ImpactSettings) {
    this.#notes = Float64Array.from(
      { length: notes },
      (_, i) => low * (high / low) ** ((i + random.next()) / notes),
    );
    this.#seed = Int32Array.of(random.integer());
    this.#frames = ms * RATE / 1000;
    this.#q = q;
  }

  start(event: ScatterEvent, frame: number): void {
    const voice = this.#pool.numbers, at = this.#pool.add(), notes = this.#notes;
    let hertz = event.hertz;
    if (notes.length > 0) {
      hertz = notes[event.variety * notes.length | 0]! * (0.99 + 0.02 * (hertz % 1));
    }
    const angle = 2 * Math.PI * hertz / RATE;
    const radius = Math.exp(-angle / (2 * this.#q));
    const blow = this.#frames * (0.4 + 1.2 * event.variety);
    const loss = radius * radius;
    voice[at + START] = frame;
    voice[at + FRAMES] = LIFE * Math.max(blow, 2 * this.#q / angle);
    voice[at + LEFT] = event.left;
    voice[at + RIGHT] = event.right;
    voice[at + FORCE] = Math.sqrt(3 * (1 - loss) / blow) / 2 ** 31;
    voice[at + FADE] = Math.exp(-1 / blow);
    voice[at + PULL] = (1 + loss) * Math.cos(angle);
    voice[at + LOSS] = loss;
    voice[at + LAST] = voice[at + BEFORE] = 0;
  }

  render(block: Float64Array): void {
    const pool = this.#pool, voice = pool.numbers;
    let seed = this.#seed[0]!;
    for (let at = pool.end - STRIDE; at >= 0; at -= STRIDE) {
      const from = voice[at + START]! | 0, to = Math.min(BLOCK, from + voice[at + FRAMES]!) | 0;
      const left = voice[at + LEFT]!, right = voice[at + RIGHT]!, fade = voice[at + FADE]!;
      const pull = voice[at + PULL]!, loss = voice[at + LOSS]!;
      let force = voice[at + FORCE]!, last = voice[at + LAST]!, before = voice[at + BEFORE]!;
      for (let i = 2 * from; i < 2 * to; i += 2) {
        seed = Math.imul(seed, 1664525) + 1013904223 | 0;
        const now = (force *= fade) * seed - loss * before + pull * last;
        const sample = now - before;
        before = last;
        last = now;
        block[i]! += left * sample;
        block[i + 1]! += right * sample;
      }
      voice[at + START] = 0;
      voice[at + FORCE] = force < 1e-30 ? 0 : force;
      voice[at + LAST] = last;
      voice[at + BEFORE] = before;
      if ((voice[at + FRAMES]! -= BLOCK - from) < 1) pool.remove(at);
    }
    this.#seed[0] = seed;
  }
}

/** Adds random impacts, such as drops on a surface, crackles or pebbles. */
export function impacts(scene: Scene, settings: ImpactSettings): void {
  scene.add(new Scatter(scene, new Impacts(scene, settings), settings));
}

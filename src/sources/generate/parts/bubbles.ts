import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK, RATE, type Scene } from "../scene.ts";
import {
  Scatter,
  type ScatterEvent,
  type ScatterSettings,
  VoicePool,
  type Voices,
} from "./scatter.ts";

export interface BubbleSettings extends ScatterSettings {
  /** How far the pitch climbs in the time that the sound takes to fall by 9 dB. Default 0.1. */
  rise?: number;
  /** How many times longer a bubble rings than one in running water. Default 1. */
  ring?: number;
}

const START = 0,
  FRAMES = 1,
  LEFT = 2,
  RIGHT = 3,
  COEFFICIENT = 4,
  CLIMB = 5,
  FADE = 6,
  SINE = 7,
  COSINE = 8,
  CLOSED = 9;
const STRIDE = 10;
/** A bubble lasts this many time constants, by when it is 48 dB down. */
const LIFE = 5.5;

/**
 * Synthesises bubbles. Each rings at a pitch set by its size, and that pitch climbs as it nears the
 * surface.
 */
class Bubbles implements Voices {
  readonly #pool = new VoicePool(STRIDE);
  readonly #rise = UNSET;
  readonly #ring = UNSET;

  constructor({ rise = 0.1, ring = 1 }: BubbleSettings) {
    this.#rise = rise;
    this.#ring = ring;
  }

  start({ hertz, left, right, variety }: ScatterEvent, frame: number): void {
    const voice = this.#pool.numbers, at = this.#pool.add();
    // The damping comes from heat and radiation losses, which grow with pitch.
    const damping = (0.043 * hertz + 0.0014 * hertz * Math.sqrt(hertz)) / this.#ring / RATE;
    const coefficient = 2 * Math.sin(Math.PI * hertz / RATE);
    voice[at + START] = frame;
    voice[at + FRAMES] = LIFE / damping;
    voice[at + LEFT] = left;
    voice[at + RIGHT] = right;
    voice[at + COEFFICIENT] = coefficient;
    // The climb is capped, because the oscillator would be unstable at a coefficient of 2.
    voice[at + CLIMB] = damping *
      Math.min(coefficient * this.#rise * (0.3 + 1.4 * variety), (1.8 - coefficient) / LIFE);
    voice[at + FADE] = Math.exp(-damping);
    voice[at + SINE] = 0;
    voice[at + COSINE] = 2 * Math.sqrt(damping);
    voice[at + CLOSED] = 1;
  }

  render(block: Float64Array): void {
    const pool = this.#pool, voice = pool.numbers;
    for (let at = pool.end - STRIDE; at >= 0; at -= STRIDE) {
      const from = voice[at + START]! | 0, to = Math.min(BLOCK, from + voice[at + FRAMES]!) | 0;
      const left = voice[at + LEFT]!, right = voice[at + RIGHT]!;
      const climb = voice[at + CLIMB]!, fade = voice[at + FADE]!;
      let coefficient = voice[at + COEFFICIENT]!,
        sine = voice[at + SINE]!,
        cosine = voice[at + COSINE]!;
      let closed = voice[at + CLOSED]!, size = 1;
      // A bubble fades in over about one cycle, so that it does not start with a click.
      const forming = 1 - coefficient / 6;
      for (let i = 2 * from; i < 2 * to; i += 2) {
        sine += coefficient * cosine;
        cosine -= coefficient * sine;
        coefficient += climb;
        const sample = sine * (size *= fade) * (1 - (closed *= forming));
        block[i]! += left * sample;
        block[i + 1]! += right * sample;
      }
      voice[at + START] = 0;
      voice[at + COEFFICIENT] = coefficient;
      voice[at + SINE] = sine * size;
      voice[at + COSINE] = cosine * size;
      voice[at + CLOSED] = closed < 1e-9 ? 0 : closed;
      if ((voice[at + FRAMES]! -= BLOCK - from) < 1) pool.remove(at);
    }
  }
}

/**
 * Adds random bubbles of trapped air, which are most of the sound of water. Pitches may go up to 9
 * kHz.
 */
export function bubbles(scene: Scene, settings: BubbleSettings): void {
  scene.add(new Scatter(scene, new Bubbles(settings), settings));
}

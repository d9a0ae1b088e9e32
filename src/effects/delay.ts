import { heap } from "../dsp/kernels.ts";
import type { Parameter } from "../dsp/parameter.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";
import { UNSET } from "../dsp/unset.ts";

/** A delay that changes slowly glides, and bends the pitch. Past this many frames a frame, it fades across. */
const FASTEST_GLIDE = 0.125;
const FADE_SECONDS = 0.02;
/** Interpolation looks at the frame after the one it reads, which must have been written. */
const MIN_FRAMES = 2;
const NOTHING = 1e-20;

/** A line keeps a second at least, so that a longer delay finds the sound that it should have had. */
export function ringFramesFor(ms: number, sampleRate: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(sampleRate, ms * sampleRate / 1000 + 4)));
}

export class DelayLine implements Processor {
  readonly #ms: Parameter;
  readonly #feedback: Parameter;
  readonly #level: Parameter;
  readonly #format: Format;
  /** One ring for each channel, whose length is a power of two. */
  #rings: Float32Array[];
  #head = 0;
  #delay = UNSET;
  #feedbackNow = UNSET;
  #levelNow = UNSET;
  /** While fading across: the delay that is fading out, and how much of it is left. */
  #oldDelay = UNSET;
  #oldShare = UNSET;

  constructor(controls: EffectControls, format: Format) {
    this.#ms = controls.parameter("ms");
    this.#feedback = controls.parameter("feedback");
    this.#level = controls.parameter("level");
    this.#format = format;
    this.#rings = Array.from({ length: format.channels }, () => new Float32Array(4));
  }

  get memorySeconds(): number {
    return this.#delay / this.#format.sampleRate + FADE_SECONDS;
  }

  restart(time: number): void {
    for (const ring of this.#rings) ring.fill(0);
    this.#oldDelay = this.#delay = this.#delayAt(time);
    this.#oldShare = 0;
    this.#feedbackNow = this.#feedback.at(time);
    this.#levelNow = this.#level.at(time);
  }

  process(place: number, stride: number, frames: number, time: number): void {
    let goal = this.#delayAt(time);
    if (this.#oldShare > 0) {
      goal = this.#delay;
    } else if (Math.abs(goal - this.#delay) > FASTEST_GLIDE * frames + 1) {
      this.#oldDelay = this.#delay;
      this.#oldShare = 1;
      goal = this.#delay = Math.round(this.#delayAt(time + FADE_SECONDS));
    }
    this.#makeRoom(Math.max(goal, this.#delay));
    const feedback = this.#feedback.at(time), level = this.#level.at(time);
    const fadeStep = 1 / (FADE_SECONDS * this.#format.sampleRate), samples = heap;
    for (const ring of this.#rings) {
      for (let i = 0; i < frames; i++) {
        const head = this.#head + i, part = i / frames, old = this.#oldShare - i * fadeStep;
        let echo = tap(ring, head, this.#delay + part * (goal - this.#delay));
        if (old > 0) echo += old * old * (3 - 2 * old) * (tap(ring, head, this.#oldDelay) - echo);
        const dry = samples[place + i]!;
        const kept = dry + echo * (this.#feedbackNow + part * (feedback - this.#feedbackNow));
        ring[head & ring.length - 1] = Math.abs(kept) > NOTHING ? kept : 0;
        samples[place + i] = dry + echo * (this.#levelNow + part * (level - this.#levelNow));
      }
      place += stride;
    }
    this.#head = this.#head + frames & this.#rings[0]!.length - 1;
    this.#oldShare = Math.max(0, this.#oldShare - frames * fadeStep);
    this.#delay = goal;
    this.#feedbackNow = feedback;
    this.#levelNow = level;
  }

  /** At rest it is whole frames, so that repeats lose none of their treble. */
  #delayAt(time: number): number {
    const frames = this.#ms.at(time) * this.#format.sampleRate / 1000;
    return Math.max(MIN_FRAMES, this.#ms.rampAt(time) ? frames : Math.round(frames));
  }

  #makeRoom(delay: number): void {
    const { length } = this.#rings[0]!, head = this.#head, { sampleRate } = this.#format;
    const ms = Math.max(1000 * delay / sampleRate, this.#ms.target);
    if (length >= sampleRate && length >= ms * sampleRate / 1000 + 4) return;
    this.#rings = this.#rings.map((ring) => {
      const larger = new Float32Array(ringFramesFor(ms, sampleRate));
      larger.set(ring.subarray(0, head));
      larger.set(ring.subarray(head), larger.length - length + head);
      return larger;
    });
  }
}

/** The sample from `delay` frames before `head`, by a cubic through its four neighbours. */
function tap(ring: Float32Array, head: number, delay: number): number {
  const mask = ring.length - 1, whole = delay | 0, part = delay - whole, at = head - whole;
  const near = ring[at & mask]!;
  if (part === 0) return near;
  const newer = ring[at + 1 & mask]!, far = ring[at - 1 & mask]!, older = ring[at - 2 & mask]!;
  return near + 0.5 * part *
      (far - newer +
        part *
          (2 * newer - 5 * near + 4 * far - older + part * (3 * (near - far) + older - newer)));
}

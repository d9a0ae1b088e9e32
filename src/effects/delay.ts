import type { Parameter } from "../dsp/parameter.ts";
import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { EffectContext, Processor } from "./processor.ts";
import { UNSET } from "../dsp/unset.ts";

/** A delay that changes slowly glides, and bends the pitch. Past this many frames a frame, it fades across. */
const FASTEST_GLIDE = 0.125;
const FADE_SECONDS = 0.02;
/** Interpolation looks at the frame after the one it reads, which must have been written. */
const MIN_FRAMES = 2;
const NEGLIGIBLE = 1e-20;

/** A line keeps a second at least, so that a longer delay finds the sound that it should have had. */
export function ringFramesFor(ms: number, sampleRate: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(sampleRate, ms * sampleRate / 1000 + 4)));
}

export class DelayProcessor implements Processor {
  readonly hasTail = true;
  readonly #ms: Parameter;
  readonly #feedback: Parameter;
  readonly #level: Parameter;
  readonly #context: EffectContext;
  /** One ring for each channel, whose length is a power of two. */
  #rings: Float32Array[];
  #head = 0;
  #delay = UNSET;
  #feedbackNow = UNSET;
  #levelNow = UNSET;
  /** During such a fade, these are the delay that is fading out, and how much of it is left. */
  #oldDelay = UNSET;
  #oldShare = UNSET;

  constructor(controls: EffectControls, context: EffectContext) {
    this.#ms = controls.parameter("ms");
    this.#feedback = controls.parameter("feedback");
    this.#level = controls.parameter("level");
    this.#context = context;
    this.#rings = Array.from({ length: context.channels }, () => new Float32Array(4));
  }

  get memorySeconds(): number {
    return this.#delay / this.#context.sampleRate + FADE_SECONDS;
  }

  reset(time: number): void {
    for (const ring of this.#rings) ring.fill(0);
    this.#oldDelay = this.#delay = this.#delayAt(time);
    this.#oldShare = 0;
    this.#feedbackNow = this.#feedback.at(time);
    this.#levelNow = this.#level.at(time);
  }

  process(buffer: PlanarBuffer, time: number): void {
    const { frames } = buffer;
    let target = this.#delayAt(time);
    if (this.#oldShare > 0) {
      target = this.#delay;
    } else if (Math.abs(target - this.#delay) > FASTEST_GLIDE * frames + 1) {
      this.#oldDelay = this.#delay;
      this.#oldShare = 1;
      target = this.#delay = Math.round(this.#delayAt(time + FADE_SECONDS));
    }
    this.#makeRoom(Math.max(target, this.#delay));
    const feedback = this.#feedback.at(time), level = this.#level.at(time);
    const fadeStep = 1 / (FADE_SECONDS * this.#context.sampleRate);
    for (let channel = 0; channel < buffer.channels; channel++) {
      const ring = this.#rings[channel]!, samples = buffer.channel(channel);
      for (let i = 0; i < frames; i++) {
        const head = this.#head + i, part = i / frames, old = this.#oldShare - i * fadeStep;
        let echo = readRing(ring, head, this.#delay + part * (target - this.#delay));
        if (old > 0) {
          echo += old * old * (3 - 2 * old) * (readRing(ring, head, this.#oldDelay) - echo);
        }
        const dry = samples[i]!;
        const kept = dry + echo * (this.#feedbackNow + part * (feedback - this.#feedbackNow));
        ring[head & ring.length - 1] = Math.abs(kept) > NEGLIGIBLE ? kept : 0;
        samples[i] = dry + echo * (this.#levelNow + part * (level - this.#levelNow));
      }
    }
    this.#head = this.#head + frames & this.#rings[0]!.length - 1;
    this.#oldShare = Math.max(0, this.#oldShare - frames * fadeStep);
    this.#delay = target;
    this.#feedbackNow = feedback;
    this.#levelNow = level;
  }

  /** At rest the delay is a whole number of frames, so that repeats lose none of their treble. */
  #delayAt(time: number): number {
    const frames = this.#ms.at(time) * this.#context.sampleRate / 1000;
    return Math.max(MIN_FRAMES, this.#ms.rampAt(time) ? frames : Math.round(frames));
  }

  #makeRoom(delay: number): void {
    const { length } = this.#rings[0]!, head = this.#head, { sampleRate } = this.#context;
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
function readRing(ring: Float32Array, head: number, delay: number): number {
  const mask = ring.length - 1, whole = delay | 0, part = delay - whole, at = head - whole;
  const near = ring[at & mask]!;
  if (part === 0) return near;
  const newer = ring[at + 1 & mask]!, far = ring[at - 1 & mask]!, older = ring[at - 2 & mask]!;
  return near + 0.5 * part *
      (far - newer +
        part *
          (2 * newer - 5 * near + 4 * far - older + part * (3 * (near - far) + older - newer)));
}

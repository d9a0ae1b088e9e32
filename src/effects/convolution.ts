import { Convolver } from "../dsp/convolver.ts";
import type { Parameter } from "../dsp/parameter.ts";
import type { PartitionedResponse } from "../dsp/partitioned_response.ts";
import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { UNSET } from "../dsp/unset.ts";
import type { EffectControls } from "./effect_controls.ts";
import { type EffectContext, type Processor, SILENCE } from "./processor.ts";

/** Convolves each speaker's sound with its channel of an impulse response. */
export class ConvolutionProcessor implements Processor {
  readonly hasTail = true;
  readonly sliceFrames = 32;
  readonly #response: PartitionedResponse;
  readonly #wet: Parameter;
  readonly #dry: Parameter;
  /** A speaker has a convolver only while it has sound, so silent ones cost nothing. */
  readonly #speakers: { route: number; convolver: Convolver | null; silentFrames: number }[];
  #wetNow = UNSET;
  #dryNow = UNSET;
  #tailFrames = 0;

  constructor(controls: EffectControls, { sampleRate }: EffectContext) {
    const impulse = controls.impulse!;
    this.#response = impulse.at(sampleRate);
    this.#speakers = impulse.routes.map((route) => ({ route, convolver: null, silentFrames: 0 }));
    this.#wet = controls.parameter("wet");
    this.#dry = controls.parameter("dry");
  }

  /** The end of its tail is known, so no silence before that may end it, and none need follow. */
  get memorySeconds(): number {
    return this.#tailFrames > 0 ? Infinity : 0;
  }

  reset(time: number): void {
    this.dispose();
    this.#tailFrames = 0;
    this.#wetNow = this.#wet.at(time);
    this.#dryNow = this.#dry.at(time);
  }

  process(buffer: PlanarBuffer, time: number): void {
    const { frames } = buffer, response = this.#response, wet = this.#wetNow, dry = this.#dryNow;
    const wetSlope = ((this.#wetNow = this.#wet.at(time)) - wet) / frames;
    const drySlope = ((this.#dryNow = this.#dry.at(time)) - dry) / frames;
    this.#tailFrames = buffer.peak() < SILENCE
      ? Math.max(0, this.#tailFrames - frames)
      : response.frames;
    for (let channel = 0; channel < buffer.channels; channel++) {
      const speaker = this.#speakers[channel]!, samples = buffer.channel(channel);
      const silent = isSilent(samples);
      if (silent && (!speaker.convolver || speaker.silentFrames >= response.frames)) {
        speaker.convolver?.dispose();
        speaker.convolver = null;
        continue;
      }
      speaker.silentFrames = silent ? speaker.silentFrames + frames : 0;
      const echoes = (speaker.convolver ??= new Convolver(response, speaker.route)).process(
        samples,
      );
      for (let i = 0; i < frames; i++) {
        samples[i] = samples[i]! * (dry + drySlope * i) + echoes[i]! * (wet + wetSlope * i);
      }
    }
  }

  dispose(): void {
    for (const speaker of this.#speakers) {
      speaker.convolver?.dispose();
      speaker.convolver = null;
    }
  }
}

function isSilent(samples: Float32Array): boolean {
  for (let i = 0; i < samples.length; i++) if (samples[i] !== 0) return false;
  return true;
}

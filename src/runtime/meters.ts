import type { Meter, Spectrum } from "../api/chain.ts";
import type { Levels } from "../api/playback.ts";
import type { Host, Output } from "../devices/host.ts";
import { Limiter } from "../dsp/limiter.ts";
import { spectrumOf } from "../dsp/spectrum.ts";
import type { BusControls } from "../graph/controls.ts";
import { METER_SECONDS } from "../graph/graph_context.ts";
import { replay } from "../graph/voice/replay.ts";
import type { OpenPlayback } from "./open_playback.ts";

const DEFAULT_RATE = 48_000;
const DEFAULT_SIZE = 2048;
/** In this time the limiter recovers from a peak of 10 dB over full scale. */
const LIMITER_MEMORY_SECONDS = 0.3;

/** What a meter reads. Undefined stands for a playback that has ended, and reads as silence. */
type Target = OpenPlayback | BusControls | undefined;

/** Reads what is being heard of a playback or a bus. */
export class Meters {
  constructor(readonly host: Host, readonly channels: number) {}

  meter(target: Target): Meter {
    const { channels } = this;
    const { samples } = this.#latest(
      target,
      (sampleRate) => Math.round(METER_SECONDS * sampleRate),
    );
    const peak = Array(channels).fill(0), squares = Array(channels).fill(0);
    for (let i = 0; i < samples.length; i++) {
      peak[i % channels] = Math.max(peak[i % channels], Math.abs(samples[i]!));
      squares[i % channels] += samples[i]! ** 2;
    }
    return { peak, rms: squares.map((sum) => Math.sqrt(sum * channels / samples.length)) };
  }

  /** The outputs' peaks since this was last called. */
  takeLevels(): Levels {
    const levels = { left: 0, right: 0 };
    for (const { peaks } of this.host.outputs) {
      if (!peaks) continue;
      levels.left = Math.max(levels.left, peaks.left);
      levels.right = Math.max(levels.right, peaks.right);
      peaks.left = peaks.right = 0;
    }
    return levels;
  }

  spectrum(target: Target, size: number = DEFAULT_SIZE): Spectrum {
    const { samples, sampleRate } = this.#latest(target, () => size);
    return { bin_hz: sampleRate / size, db: spectrumOf(samples, this.channels) };
  }

  /** Gives the latest frames. A bus that sounds on several outputs is read where it is loudest. */
  #latest(
    target: Target,
    framesAt: (sampleRate: number) => number,
  ): { samples: Float32Array; sampleRate: number } {
    const outputs = target && "voice" in target ? [target.output] : [...this.host.outputs];
    const readings = outputs.map((output) => {
      const { sampleRate } = output.graph.clock, frames = framesAt(sampleRate);
      return {
        sampleRate,
        samples: this.#read(target, output, frames) ?? new Float32Array(this.channels * frames),
      };
    });
    const power = (samples: Float32Array): number =>
      samples.reduce((sum, sample) => sum + sample * sample, 0);
    if (readings.length > 1) readings.sort((a, b) => power(b.samples) - power(a.samples));
    return readings[0] ??
      {
        sampleRate: DEFAULT_RATE,
        samples: new Float32Array(this.channels * framesAt(DEFAULT_RATE)),
      };
  }

  #read(target: Target, { graph, heard }: Output, frames: number): Float32Array | undefined {
    // Once the output has stopped, the clock runs on past its last frame.
    const end = heard < graph.clock.frame
      ? heard
      : Math.round(graph.clock.frameAt(this.host.clock.now() / 1000));
    if (!target) return undefined;
    if ("voice" in target) return replay(target.voice.writer, end, frames);
    const history = graph.historyOf(target);
    if (target !== graph.setup.controls.master) return history.read(end, frames);
    // The master's history is from before the output's limiter, whose work is done again here.
    const { sampleRate } = graph.clock, before = Math.round(LIMITER_MEMORY_SECONDS * sampleRate);
    const samples = history.read(end, before + frames);
    new Limiter(sampleRate, this.channels, () => {}).process(samples, before + frames);
    return samples.subarray(this.channels * before);
  }
}

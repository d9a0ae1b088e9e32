import type { GeneratorSource } from "../../api/sources.ts";
import { anySeed } from "../../dsp/random.ts";
import type { PcmSource } from "../decode/pcm_source.ts";
import { Generator } from "./generator.ts";
import { RATE } from "./scene.ts";
import { builtInSounds } from "./sounds.ts";

/**
 * The most frames in one read. A generator runs on the audio thread, so each read must be brief.
 */
const MAX_FRAMES = 2048;
/**
 * For its first frames a generator is read without pause, to fill its feed, and its code is not yet
 * optimised. So it yields every `MAX_SLICE_MS` until it has made this many.
 */
const FILLING_FRAMES = 1.1 * RATE;
const MAX_SLICE_MS = 4;

export function openGenerator(source: GeneratorSource): PcmSource {
  const seed = source.seed ?? anySeed();
  let generator = new Generator(source, seed);
  let made = 0;
  let sliceBegan = performance.now();

  function read(into: Float32Array): number | Promise<number> {
    if (made < FILLING_FRAMES && performance.now() - sliceBegan > MAX_SLICE_MS) {
      return new Promise((resolve) => setTimeout(resolve)).then(() => {
        sliceBegan = performance.now();
        return read(into);
      });
    }
    const frames = Math.min(into.length >> 1, MAX_FRAMES);
    generator.fill(into, frames);
    made += frames;
    return frames;
  }

  return {
    sampleRate: RATE,
    channels: 2,
    frames: null,
    details: { endless: true, title: builtInSounds().find(({ id }) => id === source.sound)?.name },
    pace: "local",
    read,
    // A generated sound has no fixed timeline, so a seek starts it again with a new seed.
    seek(frame) {
      generator = new Generator(source, (seed + frame) % 2 ** 53);
      made = 0;
    },
    close() {},
  };
}

import { concatenate } from "../../src/sources/decode/bytes/byte_source.ts";
import { wavHeader } from "../../src/sources/decode/wav_header.ts";

export const RATE = 48000;
export const LEVEL = 0.25;
/** Short enough to fit between the gaps that a busy machine may leave. */
const WINDOW = RATE / 20;

/** A sine, as a WAV file. */
export function toneFile(hertz: number, seconds = 0.5): Uint8Array {
  const stereo = Float32Array.from(
    { length: 2 * seconds * RATE },
    (_, i) => LEVEL * Math.sin(2 * Math.PI * hertz * (i >> 1) / RATE),
  );
  return concatenate([wavHeader(RATE, 32, seconds * RATE), new Uint8Array(stereo.buffer)]);
}

function loudest(stereo: Float32Array, measure: (left: Float32Array) => number): number {
  const left = stereo.filter((_, i) => i % 2 === 0);
  let most = 0;
  for (let at = 0; at + WINDOW <= left.length; at += WINDOW / 2) {
    most = Math.max(most, measure(left.subarray(at, at + WINDOW)));
  }
  return most;
}

/** The level of one frequency, where it is loudest. */
export function toneLevel(stereo: Float32Array, hertz: number): number {
  const step = 2 * Math.PI * hertz / RATE;
  return loudest(stereo, (left) => {
    const along = (wave: (angle: number) => number): number =>
      left.reduce((sum, sample, i) => sum + sample * wave(step * i), 0);
    return 2 * Math.hypot(along(Math.sin), along(Math.cos)) / WINDOW;
  });
}

/** The RMS level, where it is loudest. */
export function soundLevel(stereo: Float32Array): number {
  return loudest(stereo, (left) => Math.hypot(...left) / Math.sqrt(WINDOW));
}

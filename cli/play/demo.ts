import { wavFile } from "../../src/sources/decode/wav_header.ts";

const SAMPLE_RATE = 48000;
const SECONDS = 3.5;
/**
 * Each note has a start in seconds, a frequency and a pan. The chord rises from the left speaker to
 * the right.
 */
const NOTES = [[0, 523.25, -0.9], [0.3, 659.26, -0.3], [0.6, 783.99, 0.3], [
  0.9,
  1046.5,
  0.9,
]] as const;
/** The frequency ratio, level and decay rate of each partial of a struck bar. */
const PARTIALS = [[1, 0.16, 2.6], [2.76, 0.04, 6], [5.4, 0.012, 12]] as const;

/** Synthesises the short chime of `--demo` as a WAV file. */
export function demoChime(): Uint8Array {
  const samples = new Float32Array(2 * SECONDS * SAMPLE_RATE);
  for (const [start, hertz, pan] of NOTES) {
    for (let frame = Math.round(start * SAMPLE_RATE); frame < samples.length / 2; frame++) {
      const time = frame / SAMPLE_RATE - start;
      const edges = Math.min(1, Math.abs(time) / 0.004, (SECONDS - start - time) / 0.5);
      let value = 0;
      for (const [ratio, level, decay] of PARTIALS) {
        value += edges * level * Math.exp(-decay * time) *
          Math.sin(2 * Math.PI * hertz * ratio * time);
      }
      samples[2 * frame]! += value * Math.min(1, 1 - pan);
      samples[2 * frame + 1]! += value * Math.min(1, 1 + pan);
    }
  }
  return wavFile(samples, SAMPLE_RATE);
}

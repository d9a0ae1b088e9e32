import type { SamplesSource } from "../../api/sources.ts";

const SAMPLE_RATE = 24_000, SECONDS = 1.1;
/** The start in seconds and the frequency of each of the two notes, which fall by a third. */
const NOTES = [[0, 783.99], [0.22, 659.26]] as const;
/** The frequency ratio, level and decay rate of each partial of a struck bar. */
const PARTIALS = [[1, 0.2, 5], [2.76, 0.04, 10]] as const;

/** Synthesises the chime that may come before an announcement. It is about as loud as speech. */
export function chime(): SamplesSource {
  const data = Float32Array.from({ length: Math.round(SECONDS * SAMPLE_RATE) }, (_, frame) => {
    let sample = 0;
    for (const [start, hertz] of NOTES) {
      const time = frame / SAMPLE_RATE - start;
      const edges = Math.max(0, Math.min(1, time / 0.004, (SECONDS - start - time) / 0.3));
      for (const [ratio, level, decay] of PARTIALS) {
        sample += edges * level * Math.exp(-decay * time) *
          Math.sin(2 * Math.PI * hertz * ratio * time);
      }
    }
    return sample;
  });
  return { kind: "samples", data, sample_rate: SAMPLE_RATE, channels: 1 };
}

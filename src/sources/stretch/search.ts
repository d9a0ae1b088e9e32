import type { SourceView } from "./source_view.ts";

/** The coarse search looks at about this many frames a second, which takes in a voice's formants. */
const COARSE_RATE = 12_000;
/** An attack is a peak this many times higher than any in the blocks before it. */
const ATTACK = { rise: 3, blockSeconds: 0.0025, blocksBefore: 8, quietest: 0.001 };

/** How far before its first frame `findAttack` reads. */
export const ATTACK_MEMORY_SECONDS = ATTACK.blockSeconds * ATTACK.blocksBefore;

/** The frame from `low` to `high` at which `frames` frames are most like those at `model`. */
export function bestMatch(
  view: SourceView,
  model: number,
  frames: number,
  low: number,
  high: number,
): number {
  const { samples, channels } = view, coarse = Math.ceil(view.feed.sampleRate / COARSE_RATE);
  const first = view.indexOf(model), end = view.indexOf(model + frames);
  const scan = (from: number, to: number, step: number): number => {
    // This stride visits the channels in turn. Their sum would lose sound that is out of phase.
    const stride = coarse * channels + 1;
    let best = from, highest = -Infinity;
    for (let frame = from; frame <= to; frame += step) {
      let product = 0, energy = 1e-20;
      for (let i = first, j = view.indexOf(frame); i < end; i += stride, j += stride) {
        product += samples[i]! * samples[j]!;
        energy += samples[j]! * samples[j]!;
      }
      const score = product / Math.sqrt(energy);
      if (score > highest) highest = score, best = frame;
    }
    return best;
  };
  const rough = scan(low, high, coarse);
  return scan(Math.max(low, rough - coarse), Math.min(high, rough + coarse), 1);
}

/** The frame of the first attack from `from` up to `to`, or Infinity if there is none. */
export function findAttack(view: SourceView, from: number, to: number): number {
  const { samples, channels } = view, { rise, blocksBefore, quietest } = ATTACK;
  const block = Math.max(1, Math.floor(ATTACK.blockSeconds * view.feed.sampleRate));
  const peaks: number[] = new Array(blocksBefore).fill(0);
  for (let n = 0, frame = from - blocksBefore * block; frame < to; n++, frame += block) {
    const first = view.indexOf(frame), end = view.indexOf(Math.min(to, frame + block));
    let threshold = frame < from ? Infinity : quietest, peak = 0;
    for (const earlier of peaks) threshold = Math.max(threshold, rise * earlier);
    for (let i = first; i < end; i++) {
      const level = Math.abs(samples[i]!);
      if (level > threshold) return frame + Math.floor((i - first) / channels);
      if (level > peak) peak = level;
    }
    peaks[n % blocksBefore] = peak;
  }
  return Infinity;
}

export const SAMPLE_RATE = 24000;

/**
 * The threshold of silence, 54 dB below full scale: under a breath, and over the model's idle hiss.
 */
const QUIET = 0.002;
/**
 * This many frames are kept and faded on each side of the sound, so that a soft start or end is not
 * cut and does not click.
 */
const MARGIN = 0.03 * SAMPLE_RATE;

/** Removes the third of a second or so of near-silence that the model puts at each end. */
export function trimmed(samples: Float32Array): Float32Array {
  const loud = (sample: number): boolean => Math.abs(sample) > QUIET;
  if (!samples.every(Number.isFinite)) {
    throw new Error("the model gave samples that are not numbers");
  }
  const first = samples.findIndex(loud);
  if (first < 0) return new Float32Array(0);
  const kept = samples.slice(Math.max(0, first - MARGIN), samples.findLastIndex(loud) + MARGIN);
  for (let i = 0; i < Math.min(MARGIN, kept.length); i++) {
    const gain = Math.sin(i / MARGIN * Math.PI / 2) ** 2;
    kept[i]! *= gain;
    kept[kept.length - 1 - i]! *= gain;
  }
  return kept;
}

/** Sentences that were made as one piece are parted by a lull of at least this many frames. */
const LULL = 0.12 * SAMPLE_RATE;
const LULL_REACH = 0.8 * SAMPLE_RATE;

/** Gives the end of the quietest lull that lies near a frame. */
export function quietestNear(samples: Float32Array, frame: number): number {
  let best = frame, least = Infinity;
  const last = Math.min(samples.length, frame + LULL_REACH);
  for (let end = Math.max(LULL, frame - LULL_REACH); end <= last; end += LULL / 2) {
    let energy = 0;
    for (let i = end - LULL; i < end; i += 4) energy += samples[i]! ** 2;
    if (energy < least) [best, least] = [end, energy];
  }
  return best;
}

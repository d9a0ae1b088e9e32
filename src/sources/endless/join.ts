/** A join tries `SHIFTS` offsets within a cell, and compares every `STRIDE`th sample at each. */
const SHIFTS = 24, STRIDE = 23;

function correlation(a: Float32Array, b: Float32Array, stride: number): number {
  let both = 0, first = 0, second = 0;
  for (let i = 0; i < a.length; i += stride) {
    both += a[i]! * b[i]!, first += a[i]! * a[i]!, second += b[i]! * b[i]!;
  }
  return both / Math.sqrt(first * second) || 0;
}

/**
 * Tries random offsets within the first `frames` of `next`, and returns the one that correlates
 * best with `tail`, so that a hum stays in phase across the join.
 */
export function bestShift(
  tail: Float32Array,
  next: Float32Array,
  frames: number,
  channels: number,
  pick: () => number,
): number {
  let best = { shift: 0, likeness: -Infinity };
  for (let i = 0; i < SHIFTS; i++) {
    const shift = Math.floor(pick() * frames),
      likeness = correlation(tail, next.subarray(shift * channels), STRIDE);
    if (likeness > best.likeness) best = { shift, likeness };
  }
  return best.shift;
}

/**
 * Crossfades from `tail` into the start of `next`, changing `next`. The power stays level however
 * correlated the two are.
 */
export function crossfade(tail: Float32Array, next: Float32Array, channels: number): void {
  const likeness = Math.max(-0.5, correlation(tail, next, 1)), frames = tail.length / channels;
  for (let frame = 0, i = 0; frame < frames; frame++) {
    const angle = (frame + 0.5) / frames * Math.PI / 2,
      rise = Math.sin(angle),
      fall = Math.cos(angle);
    const scale = 1 / Math.sqrt(1 + 2 * likeness * rise * fall);
    for (const end = i + channels; i < end; i++) {
      next[i] = scale * (rise * next[i]! + fall * tail[i]!);
    }
  }
}

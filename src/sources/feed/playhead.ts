// All positions are in frames of the source.

/**
 * The region of a sound that repeats. The end is exclusive, and is Infinity until the sound's end
 * is known.
 */
export interface Loop {
  start: number;
  end: number;
}

/** Where a playhead is, `played` frames after it left `from`. */
export function positionAfter(from: number, played: number, loop: Loop | null): number {
  const position = from + played;
  if (!loop || position < loop.end) return position;
  return loop.start + (position - loop.start) % (loop.end - loop.start);
}

export function framesOf(ms: number, sampleRate: number): number {
  return Math.round(ms * sampleRate / 1000);
}

export function millisecondsOf(frames: number, sampleRate: number): number {
  return Math.round(frames * 1000 / sampleRate);
}

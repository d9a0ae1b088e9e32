import { RateConverter } from "./rate_converter.ts";

/** About so many frames are converted between pauses. */
const STEP_FRAMES = 2048;
/** The resampler's filter reaches less than this many frames of the lower rate to each side. */
const REACH = 80;
/** A converted response is longer by this time, which holds the ringing of the filter. */
const RINGING_SECONDS = 0.005;
/** Smaller taps are dropped, because their products would be denormal numbers, which are slow. */
const NEGLIGIBLE = 1e-15;

/** Interleaved samples, and their format. */
export interface Recording {
  samples: Float32Array;
  sampleRate: number;
  channels: number;
}

/** The length of an impulse response once it has been converted to `rate`. */
export function framesAt({ samples, sampleRate, channels }: Recording, rate: number): number {
  const frames = samples.length / channels;
  return rate === sampleRate ? frames : Math.ceil((frames / sampleRate + RINGING_SECONDS) * rate);
}

/**
 * Gives each channel of an impulse response at `rate`, with a pause after each bit of work. Its gain
 * is a sum over its taps, so the taps are scaled down as their number goes up.
 */
export function* responseAt(recording: Recording, rate: number): Generator<void, Float32Array[]> {
  const { sampleRate, channels } = recording, frames = framesAt(recording, rate);
  const planes = Array.from({ length: channels }, () => new Float32Array(frames));
  // The resampler takes its channels in pairs.
  const width = channels + channels % 2, converter = new RateConverter(rate, width);
  const step = Math.ceil(STEP_FRAMES * Math.min(1, sampleRate / rate));
  // Silence goes in first, as the resampler would take a response's opening peak for a wave in
  // progress. It lasts a whole number of frames at both rates.
  let lead = rate === sampleRate ? 0 : Math.ceil(REACH * Math.max(1, sampleRate / rate));
  while (lead * rate % sampleRate !== 0) lead++;
  for (let from = -lead, to = -lead * rate / sampleRate; to < frames; from += step) {
    const made = converter.convert(excerpt(recording, from, step, width), sampleRate);
    planes.forEach((plane, i) => addChannel(made, i, width, plane, to, sampleRate / rate));
    to += made.length / width;
    yield;
  }
  converter.reset();
  return planes;
}

/** Copies frames into `width` channels, with silence for those outside the recording. */
function excerpt(recording: Recording, from: number, count: number, width: number): Float32Array {
  const { samples, channels } = recording, part = new Float32Array(count * width);
  const end = Math.min(from + count, samples.length / channels);
  for (let frame = Math.max(0, from); frame < end; frame++) {
    for (let i = 0; i < channels; i++) {
      part[(frame - from) * width + i] = samples[frame * channels + i]!;
    }
  }
  return part;
}

/** The filter rings before frame 0 too. That part goes into frame 0, to keep the gain with no delay. */
function addChannel(
  samples: Float32Array,
  channel: number,
  width: number,
  plane: Float32Array,
  at: number,
  gain: number,
): void {
  for (let i = channel; i < samples.length && at < plane.length; i += width, at++) {
    if (Math.abs(samples[i]!) > NEGLIGIBLE) plane[Math.max(0, at)]! += gain * samples[i]!;
  }
}

import { fitTone } from "../../scripts/lib/tone.ts";

export { fitTone };

export const RATE = 48000;

/**
 * The samples that `at` gives for each index. This module uses plain loops, because `from`, `filter`
 * and `reduce` are many times slower on typed arrays.
 */
export function sampled(length, at) {
  const samples = new Float32Array(length);
  for (let i = 0; i < samples.length; i++) samples[i] = at(i);
  return samples;
}

/** A sine that starts at its peak, so that a careless start or stop is as loud as it can be. */
export function tone(hertz, frames, { rate = RATE, level = 0.5, phase = Math.PI / 2 } = {}) {
  return sampled(frames, (i) => level * Math.sin(phase + 2 * Math.PI * hertz * i / rate));
}

export function steady(level, frames) {
  return new Float32Array(frames).fill(level);
}

export function noise(frames, seed = 1, level = 0.5) {
  return sampled(frames, () => {
    seed = Math.imul(seed, 1664525) + 1013904223 | 0;
    return level * (seed >> 16) / 32768;
  });
}

export function interleave(...channels) {
  const count = channels.length, frames = channels[0].length;
  const samples = new Float32Array(count * frames);
  for (const [index, one] of channels.entries()) {
    for (let i = 0; i < frames; i++) samples[i * count + index] = one[i];
  }
  return samples;
}

export function channel(samples, index, channels) {
  const one = new samples.constructor(Math.max(0, Math.ceil((samples.length - index) / channels)));
  for (let i = 0; i < one.length; i++) one[i] = samples[i * channels + index];
  return one;
}

export const left = (stereo) => channel(stereo, 0, 2);
export const right = (stereo) => channel(stereo, 1, 2);

export function join(...parts) {
  const whole = new parts[0].constructor(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

export function peak(samples) {
  let most = 0;
  for (let i = 0; i < samples.length; i++) most = Math.max(most, Math.abs(samples[i]));
  return most;
}

export function rms(samples) {
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i] * samples[i];
  return Math.sqrt(sum / samples.length);
}

export const decibels = (ratio) => 20 * Math.log10(ratio);

/** By the time between the first and the last upward zero crossing. */
export function frequency(samples, rate = RATE) {
  const crossings = [];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i - 1] < 0 && samples[i] >= 0) {
      crossings.push(i - samples[i] / (samples[i] - samples[i - 1]));
    }
  }
  return rate * (crossings.length - 1) / (crossings.at(-1) - crossings[0]);
}

/**
 * The largest departure from a sine of about this frequency. A step of size s reads as s, while a
 * 10 ms fade of a 440 Hz tone at half scale reads about 0.0002.
 */
export function click(samples, hertz, rate = RATE) {
  const weight = 2 * Math.cos(2 * Math.PI * hertz / rate);
  let worst = 0;
  for (let i = 2; i < samples.length; i++) {
    worst = Math.max(worst, Math.abs(samples[i] - weight * samples[i - 1] + samples[i - 2]));
  }
  return worst;
}

/** 54 dB below full scale. */
export const INAUDIBLE = 0.002;

export function correlation(a, b) {
  const length = Math.min(a.length, b.length);
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum / length / rms(a.subarray(0, length)) / rms(b.subarray(0, length));
}

/** Without the exact zeros at both ends. */
export function trim(samples) {
  return samples.subarray(samples.findIndex(Boolean), samples.findLastIndex(Boolean) + 1);
}

/** Stereo whose every frame says which frame it is, at any volume. */
export function numbered(frames) {
  return interleave(
    sampled(frames, (i) => (i + 1) / 2 ** 21),
    steady(0.5, frames),
  );
}

/** The frame numbers in a recording of `numbered`, leaving out frames too quiet to read. */
export function frameNumbers(stereo) {
  const numbers = [];
  for (let i = 0; i < stereo.length; i += 2) {
    if (stereo[i + 1] > 1e-4) numbers.push(Math.round(stereo[i] / stereo[i + 1] * 2 ** 20) - 1);
  }
  return numbers;
}

/** The places of the loudest sample of each burst of sound. */
export function onsets(samples, threshold = 0.05, gap = 500) {
  const found = [];
  samples.forEach((sample, i) => {
    if (Math.abs(sample) <= threshold) return;
    if (!(i - found.at(-1) < gap)) found.push(i);
    else if (Math.abs(sample) > Math.abs(samples[found.at(-1)])) found[found.length - 1] = i;
  });
  return found;
}

/** A millisecond of silence, one loud sample, and more silence. */
export function tick(rate = RATE) {
  return new Float32Array(rate / 100).fill(
    0.5,
    Math.round(rate / 1000),
    Math.round(rate / 1000) + 1,
  );
}

/** Interleaved sound in which channel `i` has a tone of `300 + 200 i` Hz. */
export function tonePerChannel(channels, frames, rate = RATE) {
  return interleave(
    ...Array.from(
      { length: channels },
      (_, i) => tone(300 + 200 * i, frames, { rate, level: 0.1, phase: 0 }),
    ),
  );
}

/** For each channel of `samples`: its gain, to one decimal place, for each of those tones. */
export function gainsOfTones(samples, channels, tones = channels) {
  return Array.from({ length: channels }, (_, i) => {
    const part = channel(samples, i, channels).subarray(4800, 9600);
    const gainOf = (j) => Math.round(100 * fitTone(part, 300 + 200 * j).level) / 10;
    return Array.from({ length: tones }, (_, j) => gainOf(j));
  });
}

export const identity = (size) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => Number(i === j)));

/** The pitch of 0.2 s of stereo, from that time on. */
export const pitchAt = (stereo, seconds) =>
  frequency(left(stereo).subarray(seconds * RATE, (seconds + 0.2) * RATE));

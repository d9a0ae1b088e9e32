// Measurements of interleaved stereo at 48 kHz.
const RATE = 48000;
const WINDOW = 8192;

export const OCTAVES: number[] = Array.from({ length: 10 }, (_, i) => 31.25 * 2 ** i);
/** The lower edges, in hertz, of the bands in which the envelope's movement is measured. */
export const MODULATIONS: number[] = [0.04, 0.2, 1, 5, 25];

function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]!;
  return total;
}

const decibels = (power: number): number => 10 * Math.log10(power);

function channel(stereo: Float32Array, side: number): Float64Array {
  return new Float64Array(stereo.length >> 1).map((_, i) => stereo[2 * i + side]!);
}

/** The power in each bin, of a signal whose length is a power of two. */
function powerSpectrum(signal: Float64Array): Float64Array {
  const { length } = signal;
  const bits = Math.log2(length);
  const [real, imaginary] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0; i < length; i++) {
    let reversed = 0;
    for (let bit = 0; bit < bits; bit++) reversed = reversed << 1 | i >> bit & 1;
    real[reversed] = signal[i]!;
  }
  for (let half = 1; half < length; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos(Math.PI * k / half), sin = -Math.sin(Math.PI * k / half);
      for (let a = k, b = k + half; b < length; a += 2 * half, b += 2 * half) {
        const x = real[b]! * cos - imaginary[b]! * sin, y = real[b]! * sin + imaginary[b]! * cos;
        real[b] = real[a]! - x;
        imaginary[b] = imaginary[a]! - y;
        real[a]! += x;
        imaginary[a]! += y;
      }
    }
  }
  return real.subarray(0, length / 2).map((x, i) => 2 * (x * x + imaginary[i]! ** 2) / length ** 2);
}

function between(power: Float64Array, rate: number, low: number, high: number): number {
  const binsPerHertz = 2 * power.length / rate;
  const [from, to] = [low * binsPerHertz + 0.5, high * binsPerHertz + 0.5];
  return sum(
    power.map((value, bin) => value * Math.max(0, Math.min(bin + 1, to) - Math.max(bin, from))),
  );
}

/** Each octave's share of the whole power, in dB. */
export function octaveLevels(stereo: Float32Array): number[] {
  const total = new Float64Array(WINDOW / 2);
  const hann = Float64Array.from({ length: WINDOW }, (_, i) => Math.sin(Math.PI * i / WINDOW) ** 2);
  for (const samples of [channel(stereo, 0), channel(stereo, 1)]) {
    for (let at = 0; at + WINDOW <= samples.length; at += WINDOW) {
      powerSpectrum(hann.map((weight, i) => weight * samples[at + i]!)).forEach((power, bin) =>
        total[bin]! += power
      );
    }
  }
  const powers = OCTAVES.map((hertz) =>
    between(total, RATE, hertz / Math.SQRT2, hertz * Math.SQRT2)
  );
  return powers.map((power) => decibels(power / sum(powers)));
}

/** Tilted towards the treble, or rumble would hide every drop and crackle. */
function brightened(stereo: Float32Array): Float64Array {
  return channel(stereo, 0).map((sample, i, all) => sample - 0.95 * (all[i - 1] ?? sample));
}

/** 3 for steady noise, and more the more it is made of separate events. */
export function kurtosis(stereo: Float32Array): number {
  const squares = brightened(stereo).map((sample) => sample * sample);
  return squares.length * sum(squares.map((square) => square * square)) / sum(squares) ** 2;
}

/** How far the envelope moves in each band, as a percentage of its mean. */
export function modulation(stereo: Float32Array): number[] {
  const step = RATE / 250;
  const samples = brightened(stereo);
  const envelope = Float64Array.from(
    { length: 2 ** Math.floor(Math.log2(samples.length / step)) },
    (_, i) => Math.hypot(...samples.subarray(i * step, (i + 1) * step)),
  );
  const mean = sum(envelope) / envelope.length;
  const power = powerSpectrum(envelope.map((value) => value / mean - 1));
  return MODULATIONS.map((hertz) => 100 * Math.sqrt(between(power, RATE / step, hertz, 5 * hertz)));
}

/** The two filters of ITU-R BS.1770, as b0, b1, b2, a1, a2. */
const K_WEIGHTING = [
  [1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585],
  [1, -2, 1, -1.99004745483398, 0.99007225036621],
] as const;

/** Integrated loudness, gated, in LUFS. */
export function loudness(stereo: Float32Array): number {
  const step = RATE / 10;
  const tenths = new Float64Array(Math.floor(stereo.length / 2 / step));
  const weighted = new Float32Array(tenths.length * step);
  for (const side of [0, 1]) {
    for (let i = 0; i < weighted.length; i++) weighted[i] = stereo[2 * i + side]!;
    for (const [b0, b1, b2, a1, a2] of K_WEIGHTING) {
      for (let i = 0, first = 0, second = 0; i < weighted.length; i++) {
        const x = weighted[i]!, y = b0 * x + first;
        first = b1 * x - a1 * y + second;
        second = b2 * x - a2 * y;
        weighted[i] = y;
      }
    }
    for (let i = 0; i < weighted.length; i++) {
      tenths[Math.floor(i / step)]! += weighted[i]! ** 2 / step;
    }
  }
  const blocks = [...tenths.subarray(3)].map((_, i) => sum(tenths.subarray(i, i + 4)) / 4);
  const lufs = (powers: number[]): number => decibels(sum(powers) / powers.length) - 0.691;
  const audible = blocks.filter((power) => lufs([power]) > -70);
  const gate = lufs(audible) - 10;
  return lufs(audible.filter((power) => lufs([power]) > gate));
}

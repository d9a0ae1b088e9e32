const SILENT_DB = -200;

/** Transforms in place, for a length that is a power of two. */
export function fourierTransform(real: Float64Array, imaginary: Float64Array): void {
  const size = real.length;
  for (let i = 1, mirrored = 0; i < size; i++) {
    let bit = size >> 1;
    for (; mirrored & bit; bit >>= 1) mirrored ^= bit;
    mirrored |= bit;
    if (i >= mirrored) continue;
    const re = real[i]!, im = imaginary[i]!;
    real[i] = real[mirrored]!;
    imaginary[i] = imaginary[mirrored]!;
    real[mirrored] = re;
    imaginary[mirrored] = im;
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cosine = Math.cos(Math.PI * k / half), sine = -Math.sin(Math.PI * k / half);
      for (let a = k, b = k + half; b < size; a += 2 * half, b += 2 * half) {
        const re = cosine * real[b]! - sine * imaginary[b]!,
          im = cosine * imaginary[b]! + sine * real[b]!;
        real[b] = real[a]! - re;
        imaginary[b] = imaginary[a]! - im;
        real[a]! += re;
        imaginary[a]! += im;
      }
    }
  }
}

/**
 * The level in dB of each bin below half the sample rate, through a Hann window, in whichever channel
 * has most of it. The frames are interleaved, a power of two in number, and have an even number of channels.
 */
export function spectrumOf(samples: Float32Array, channels: number): number[] {
  const size = samples.length / channels;
  const real = new Float64Array(size),
    imaginary = new Float64Array(size),
    power = new Float64Array(size / 2);
  // One transform serves two channels, which its symmetry then tells apart.
  for (let channel = 0; channel < channels; channel += 2) {
    for (let i = 0; i < size; i++) {
      const weight = (1 - Math.cos(2 * Math.PI * i / size)) / size;
      real[i] = weight * samples[i * channels + channel]!;
      imaginary[i] = weight * samples[i * channels + channel + 1]!;
    }
    fourierTransform(real, imaginary);
    for (let bin = 0; bin < power.length; bin++) {
      const a = real[bin]!,
        b = imaginary[bin]!,
        c = real[(size - bin) % size]!,
        d = imaginary[(size - bin) % size]!;
      const louder = Math.max((a + c) ** 2 + (b - d) ** 2, (a - c) ** 2 + (b + d) ** 2);
      power[bin] = Math.max(power[bin]!, bin === 0 ? louder / 4 : louder);
    }
  }
  return Array.from(power, (value) => Math.max(SILENT_DB, 10 * Math.log10(value)));
}

/** The sine of this frequency that fits best: its level, and its ratio in dB to all that is left. */
export function fitTone(
  samples: Float32Array,
  hertz: number,
  rate = 48000,
): { level: number; snr: number } {
  const step = 2 * Math.PI * hertz / rate;
  let ss = 0, cc = 0, sc = 0, sx = 0, cx = 0;
  const sines = new Float64Array(samples.length), cosines = new Float64Array(samples.length);
  for (let i = 0; i < samples.length; i++) {
    const x = samples[i]!, s = sines[i] = Math.sin(step * i), c = cosines[i] = Math.cos(step * i);
    ss += s * s, cc += c * c, sc += s * c, sx += s * x, cx += c * x;
  }
  const a = (sx * cc - cx * sc) / (ss * cc - sc * sc);
  const b = (cx * ss - sx * sc) / (ss * cc - sc * sc);
  let rest = 0;
  for (let i = 0; i < samples.length; i++) {
    rest += (samples[i]! - a * sines[i]! - b * cosines[i]!) ** 2;
  }
  const level = Math.hypot(a, b);
  return { level, snr: 10 * Math.log10(level ** 2 / 2 / (rest / samples.length)) };
}

import { Fft } from "./fft.ts";
import type { SourceView } from "./source_view.ts";

/** The window is at least this long, so that it tells apart the notes of a chord. */
const WINDOW_SECONDS = 0.08;
/** The window is a sine to this power. Hann's, at 2, leaks too much for a tone near 40 Hz. */
const TAPER = 2.4;
/** A partial is steady while its two spectra differ by less than `from`, and is not at all by `to`. */
const MISFIT = { from: 0.02, to: 0.06 };
/** A peak is a partial only if it has this many times the power of its foot. A click's has not. */
const PROMINENCE = 4;
/** A partial whose power has risen by this factor in one hop is a new one. */
const ONSET_RISE = 4;
/** A partial that is asked to settle turns back by this many radians in a hop. */
const SETTLING = 0.2;

/** How many frames are read on each side of a grain's middle. */
export function reachAt(sampleRate: number): number {
  return 2 ** Math.ceil(Math.log2(WINDOW_SECONDS * sampleRate)) >> 1;
}

/**
 * Turns each steady partial of a grain so that it carries on in phase from the grain before, as a
 * phase vocoder with identity phase locking does. Anything unsteady is left as it is, so speech and
 * drums keep their waveforms. All channels are turned alike, which keeps the stereo image.
 */
export class PhaseLock {
  readonly reach: number;
  /** Whether the last grain had any partial turned. */
  turning = false;
  readonly #fft: Fft;
  readonly #window: Float64Array;
  /** The grain's spectra. Each holds two channels, as its real and imaginary parts. */
  readonly #spectra: Float64Array[];
  readonly #work: Float64Array;
  // These arrays hold sums over the channels for each bin.
  #power: Float64Array;
  #lastPower: Float64Array;
  readonly #modelPower: Float64Array;
  readonly #cross: Float64Array;
  /** The angle that each bin is turned by, and its cosine and sine. */
  readonly #angles: Float64Array;
  readonly #turns: Float64Array;

  constructor(readonly view: SourceView, readonly hop: number) {
    const bins = this.reach = reachAt(view.feed.sampleRate), size = 2 * bins;
    this.#fft = Fft.of(size);
    this.#window = new Float64Array(size).map((_, i) => Math.sin(Math.PI * i / size) ** TAPER);
    this.#spectra = Array.from(
      { length: view.channels + 1 >> 1 },
      () => new Float64Array(2 * size),
    );
    this.#work = new Float64Array(2 * size);
    this.#power = new Float64Array(bins);
    this.#lastPower = new Float64Array(bins);
    this.#modelPower = new Float64Array(bins);
    this.#angles = new Float64Array(bins);
    this.#cross = new Float64Array(size);
    this.#turns = new Float64Array(size);
  }

  reset(): void {
    if (this.turning) this.#angles.fill(0);
    this.turning = false;
  }

  /**
   * Fills `grain` with the two hops from `start`, in phase with the sound that would have carried on
   * from `model`. With `settle`, the partials also drift back towards their own phases.
   */
  cut(start: number, model: number, settle: boolean, grain: Float32Array): void {
    const { view, hop } = this;
    if (start !== model || this.turning) {
      this.#compare(start + hop, model + hop);
      this.#turnPartials(settle);
    } else {
      // With no spectrum of this grain to go by, no partial of the next may count as new.
      this.#power.fill(Infinity);
    }
    if (this.turning) this.#synthesise(grain);
    else grain.set(view.samples.subarray(view.indexOf(start), view.indexOf(start + 2 * hop)));
  }

  #analyse(middle: number, channel: number, into: Float64Array): Float64Array {
    const { samples, channels } = this.view, { slots, size } = this.#fft, window = this.#window;
    const paired = channel + 1 < channels;
    let at = this.view.indexOf(middle - this.reach) + channel;
    for (let i = 0; i < size; i++, at += channels) {
      into[slots[i]!] = window[i]! * samples[at]!;
      into[slots[i]! + 1] = paired ? window[i]! * samples[at + 1]! : 0;
    }
    this.#fft.transform(into);
    return into;
  }

  /** Works out the power spectra around two frames, and their cross spectrum. */
  #compare(middle: number, modelMiddle: number): void {
    const power = this.#lastPower.fill(0), modelPower = this.#modelPower.fill(0);
    const cross = this.#cross.fill(0), mask = this.#work.length - 1;
    this.#lastPower = this.#power;
    this.#power = power;
    for (let pair = 0; pair < this.#spectra.length; pair++) {
      const own = this.#analyse(middle, 2 * pair, this.#spectra[pair]!);
      const model = middle === modelMiddle ? own : this.#analyse(modelMiddle, 2 * pair, this.#work);
      // A bin and its mirror image together give the sum over both channels.
      for (let bin = 0; bin < power.length; bin++) {
        const up = 2 * bin, down = -up & mask;
        const a = own[up]!, b = own[up + 1]!, c = own[down]!, d = own[down + 1]!;
        const e = model[up]!, f = model[up + 1]!, g = model[down]!, h = model[down + 1]!;
        power[bin]! += a * a + b * b + c * c + d * d;
        modelPower[bin]! += e * e + f * f + g * g + h * h;
        cross[up]! += e * a + f * b + g * c + h * d;
        cross[up + 1]! += f * a - e * b - h * c + g * d;
      }
    }
  }

  /** Splits the spectrum at its valleys, and gives all the bins around a peak one angle. */
  #turnPartials(settle: boolean): void {
    const power = this.#power, angles = this.#angles, turns = this.#turns, bins = power.length;
    this.turning = false;
    for (let first = 0, end; first < bins; first = end) {
      let peak = first;
      while (peak + 1 < bins && power[peak + 1]! >= power[peak]!) peak++;
      for (end = peak + 1; end < bins && power[end]! < power[end - 1]!;) end++;
      let angle = this.#angleOf(peak, Math.max(first, peak - 2), Math.min(end, peak + 3));
      if (settle) angle -= Math.max(-SETTLING, Math.min(SETTLING, angle));
      const cosine = angle === 0 ? 1 : Math.cos(angle), sine = angle === 0 ? 0 : Math.sin(angle);
      if (angle !== 0) this.turning = true;
      for (let bin = first; bin < end; bin++) {
        angles[bin] = angle;
        turns[2 * bin] = cosine;
        turns[2 * bin + 1] = sine;
      }
    }
    // An imaginary part at 0 Hz would leak one channel of a pair into the other.
    turns[1] = 0;
  }

  /** The angle for the partial whose main lobe lies from the bin `first` up to `end`. */
  #angleOf(peak: number, first: number, end: number): number {
    const power = this.#power, cross = this.#cross;
    if (peak === 0 || power[peak]! > ONSET_RISE * this.#lastPower[peak]!) return 0;
    if (power[peak]! < PROMINENCE * Math.min(power[first]!, power[end - 1]!)) return 0;
    let re = 0, im = 0, total = 0;
    for (let bin = first; bin < end; bin++) {
      re += cross[2 * bin]!;
      im += cross[2 * bin + 1]!;
      total += power[bin]! + this.#modelPower[bin]!;
    }
    const misfit = 1 - 2 * Math.sqrt(re * re + im * im) / total;
    // The test is written so that silence, whose misfit is NaN, fails it too.
    if (!(misfit < MISFIT.to)) return 0;
    const angle = this.#angles[peak]! + Math.atan2(cross[2 * peak + 1]!, cross[2 * peak]!);
    const steadiness = Math.min(1, (MISFIT.to - misfit) / (MISFIT.to - MISFIT.from));
    return steadiness * (angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI)));
  }

  #synthesise(grain: Float32Array): void {
    const { hop, reach, view: { channels } } = this, { slots, size } = this.#fft;
    const work = this.#work, turns = this.#turns, window = this.#window;
    for (let channel = 0; channel < channels; channel += 2) {
      const spectrum = this.#spectra[channel >> 1]!;
      // Swapping the real and imaginary parts, before and after, makes the transform its inverse.
      for (let i = 0; i < size; i++) {
        const bin = i < reach ? i : (size - i) % reach;
        const cosine = turns[2 * bin]!,
          sine = i < reach ? turns[2 * bin + 1]! : -turns[2 * bin + 1]!;
        work[slots[i]! + 1] = spectrum[2 * i]! * cosine - spectrum[2 * i + 1]! * sine;
        work[slots[i]!] = spectrum[2 * i]! * sine + spectrum[2 * i + 1]! * cosine;
      }
      this.#fft.transform(work);
      for (let i = reach - hop, at = channel; i < reach + hop; i++, at += channels) {
        const scale = 1 / (size * window[i]!);
        grain[at] = scale * work[2 * i + 1]!;
        if (channel + 1 < channels) grain[at + 1] = scale * work[2 * i]!;
      }
    }
  }
}

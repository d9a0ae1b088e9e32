import { DEFAULT_RAMP_SECONDS } from "../dsp/ramp.ts";
import type { VoiceControls } from "./voice_controls.ts";
import type { VoiceWriter } from "./voice_writer.ts";

/** The fades that must begin at the right frame before a voice's end. All times are in seconds. */
export class EndFades {
  /** How much has been played, counting the voices that this one followed. */
  played = 0;
  /** It completes when `played` gets here, fading out over `limitFade`. */
  limit = Infinity;
  limitFade = DEFAULT_RAMP_SECONDS;
  /** Fades out the last stretch of the sound. */
  endFade = 0;
  /** The overlap with a voice that follows. */
  crossfade = 0;
  readonly #controls: VoiceControls;
  readonly #writer: VoiceWriter;
  #ending = false;
  #closing = false;

  constructor(controls: VoiceControls, writer: VoiceWriter) {
    this.#controls = controls;
    this.#writer = writer;
  }

  /** How far ahead the end of the sound must be seen coming. */
  get foresight(): number {
    return Math.max(this.endFade, this.crossfade);
  }

  /** After a seek, the end is no longer near. */
  rewound(now: number): void {
    this.#ending = false;
    this.#controls.ending.jump(1, now);
  }

  /** Begins the crossfade if it is due with `left` frames to go, and gives its length. Otherwise 0. */
  crossfadeDue(left: number, sampleRate: number): number {
    if (left > Math.round(this.crossfade * sampleRate)) return 0;
    const seconds = left / sampleRate;
    this.crossfade = 0;
    this.#ending = true;
    this.#controls.ending.rampTo(0, this.#writer.time, { seconds, shape: "power_out" });
    return seconds;
  }

  /** Begins any other fade that is due, and says how far it is to the next. 0 is the limit. */
  framesToNext(left: number, sampleRate: number): number {
    const writer = this.#writer, { ending, closing } = this.#controls;
    let frames = Infinity;
    if (left < Infinity) {
      // A sound that an error has cut off would end with a click.
      const least = writer.reader.feed.error ? DEFAULT_RAMP_SECONDS : 0;
      const fade = Math.round(Math.max(this.endFade, least) * sampleRate);
      if (!this.#ending && left <= fade) {
        this.#ending = true;
        ending.rampTo(0, writer.time, { seconds: left / sampleRate });
      }
      if (!this.#ending) frames = left - fade;
      frames = Math.min(frames, left - Math.round(this.crossfade * sampleRate));
    }
    if (this.limit === Infinity) return frames;

    const allowed = Math.max(0, Math.round((this.limit - this.played) * sampleRate));
    const fade = Math.round(this.limitFade * sampleRate);
    if (!this.#closing && allowed > 0 && allowed <= fade) {
      this.#closing = true;
      // The fade may have begun in the voice before this one.
      closing.jump(allowed / fade, writer.time);
      closing.rampTo(0, writer.time, { seconds: allowed / sampleRate });
    }
    return Math.min(frames, this.#closing ? allowed : Math.max(0, allowed - fade));
  }
}

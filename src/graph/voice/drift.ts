import type { VoiceWriter } from "./writer.ts";

/** The amount in hand rises and falls with each piece that comes, so it is averaged over this time. */
const AVERAGE_SECONDS = 3;
/** A difference is made up at the pace that would take this long. */
const CORRECTION_SECONDS = 30;
/** The speed is trimmed by 5 cents at most, which is many times the error of any real clock. */
const MAX_TRIM = 0.003;
/** A voice that holds this much more than twice its cushion, as after a pause, jumps ahead. */
const SLACK_SECONDS = 0.1;

/** Keeps a voice in step with an input that has its own clock, by playing it a little faster or slower. */
export class Drift {
  readonly #writer: VoiceWriter;
  readonly #cushionSeconds: number;
  #age = 0;
  #average = 0;
  #target = 0;

  constructor(writer: VoiceWriter, cushionSeconds: number) {
    this.#writer = writer;
    this.#cushionSeconds = cushionSeconds;
    writer.controls.trim = 1;
  }

  /** Call before each block, which lasts `seconds`. */
  follow(seconds: number): void {
    const writer = this.#writer, { feed } = writer.reader;
    feed.reserve((3 * this.#cushionSeconds + 2 * SLACK_SECONDS) * feed.sampleRate);
    const held = feed.buffered / feed.sampleRate;
    if (!writer.input) this.#age = 0;
    if (held > 2 * this.#cushionSeconds + SLACK_SECONDS && !feed.complete) {
      if (writer.input) writer.fadeAcross(true);
      feed.advance(Math.round((held - this.#cushionSeconds) * feed.sampleRate));
      this.#age = 0;
      return;
    }
    this.#age += seconds;
    this.#average += (held - this.#average) * seconds / Math.min(this.#age, AVERAGE_SECONDS);
    // The delay that the voice has at first is the one to keep.
    if (this.#age < AVERAGE_SECONDS) this.#target = this.#average;
    const trim = (this.#average - this.#target) / CORRECTION_SECONDS;
    writer.controls.trim = 1 + Math.max(-MAX_TRIM, Math.min(MAX_TRIM, trim));
    writer.controls.group.changes++;
  }
}

import { DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import type { Buffering } from "./buffering.ts";
import type { Markers } from "./markers.ts";
import type { VoiceWriter } from "./writer.ts";

/** Why a voice's rendering has come to a halt. */
export type Halt = "block_end" | "sound_end" | "time_limit" | "fade_end" | "cue" | "no_data";

/** Writes a voice's frames, and begins the fades before its end on their exact frames. Times are seconds. */
export class VoiceRenderer {
  /** Whether any frame has been written. Until then, no change to the voice needs a ramp. */
  begun = false;
  /** Whether no frame has been written since a seek, so that a lack of data is no surprise. */
  seeking = false;
  /** How much has been played, counting the voices that this one followed. */
  played = 0;
  /** The voice completes when `played` gets here, and fades out over `limitFade` before that. */
  limit = Infinity;
  limitFade = DEFAULT_RAMP_SECONDS;
  /** The length of the fade over the last stretch of the sound. */
  endFade = 0;
  /** The length of the overlap with a voice that follows. */
  crossfade = 0;
  markers: Markers | null = null;
  /** After a whole block, the input's frame before which nothing but more frames is due. */
  steadyUntil = -Infinity;
  #ending = false;
  #closing = false;

  constructor(
    readonly writer: VoiceWriter,
    readonly buffering: Buffering,
    readonly onCrossfade: (seconds: number) => void,
  ) {}

  /** How far ahead the end of the sound must be seen coming. */
  get foresight(): number {
    return Math.max(this.endFade, this.crossfade);
  }

  /** Notes a seek, after which the end is no longer near. */
  rewound(now: number): void {
    this.seeking = true;
    this.#ending = false;
    this.writer.controls.ending.jump(1, now);
  }

  /** Writes the rest of the block, unless a fade to silence ends or a cue is due before that. */
  render(fadeEnd: number, cue: number): Halt {
    const { writer } = this, { reader } = writer;
    this.steadyUntil = -Infinity;
    while (true) {
      const steady = writer.prepare(), input = writer.input!, { cursor } = writer;
      const left = reader.feed.complete ? reader.available : Infinity;
      if (left === 0) return "sound_end";
      const untilSilent = fadeEnd < Infinity ? input.frameFrom(fadeEnd) - cursor : Infinity;
      if (untilSilent <= 0) return "fade_end";
      const untilCue = cue < Infinity ? Math.round(input.frameAt(cue)) - cursor : Infinity;
      if (untilCue <= 0) return "cue";
      const untilFade = Math.min(this.#framesToEndFade(left), this.#framesToLimit());
      if (untilFade === 0) return "time_limit";
      const wanted = Math.min(input.horizon - cursor, steady, untilSilent, untilCue, untilFade);
      if (wanted <= 0) return "block_end";
      const frames = Math.min(wanted, this.buffering.writable(this.foresight));
      if (frames <= 0) return "no_data";
      const { taken } = reader;
      writer.write(frames);
      if (this.markers) this.#scanMarkers(reader.taken - taken);
      this.played += frames / input.sampleRate;
      this.begun = true;
      this.seeking = false;
      // Most blocks of most voices end here, which spares them a second round of the checks.
      const untilEvent = Math.min(left, untilSilent, untilCue, untilFade);
      if (writer.cursor < input.horizon || frames >= untilEvent) continue;
      if (!this.markers) this.steadyUntil = cursor + Math.min(steady, untilEvent);
      return "block_end";
    }
  }

  #scanMarkers(count: number): void {
    const { reader, input, cursor } = this.writer;
    const timeOf = (lag: number): number =>
      input!.timeOf(cursor - (lag + reader.fraction) / reader.step);
    this.markers!.scan(reader.feed, count, timeOf);
  }

  /** Begins the crossfade or the end fade if it is due with `left` frames to go, and gives the frames to the next. */
  #framesToEndFade(left: number): number {
    if (left === Infinity) return left;
    const { writer } = this, { sampleRate } = writer.input!, { ending } = writer.controls;
    const seconds = left / sampleRate;
    if (left <= Math.round(this.crossfade * sampleRate)) {
      this.crossfade = 0;
      this.#ending = true;
      ending.rampTo(0, writer.time, { seconds, shape: "power_out" });
      this.onCrossfade(seconds);
    }
    // A sound that an error has cut off would end with a click.
    const min = writer.reader.feed.error ? DEFAULT_RAMP_SECONDS : 0;
    const fade = Math.round(Math.max(this.endFade, min) * sampleRate);
    if (!this.#ending && left <= fade) {
      this.#ending = true;
      ending.rampTo(0, writer.time, { seconds });
    }
    return left - Math.max(this.#ending ? 0 : fade, Math.round(this.crossfade * sampleRate));
  }

  /** Begins the fade towards the time limit if it is due, and gives the frames to it or to the limit. */
  #framesToLimit(): number {
    if (this.limit === Infinity) return Infinity;
    const { writer } = this, { sampleRate } = writer.input!, { closing } = writer.controls;
    const allowed = Math.max(0, Math.round((this.limit - this.played) * sampleRate));
    const fade = Math.round(this.limitFade * sampleRate);
    if (!this.#closing && allowed > 0 && allowed <= fade) {
      this.#closing = true;
      // The fade may have begun in the voice before this one.
      closing.jump(allowed / fade, writer.time);
      closing.rampTo(0, writer.time, { seconds: allowed / sampleRate });
    }
    return this.#closing ? allowed : Math.max(0, allowed - fade);
  }
}

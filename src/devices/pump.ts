import { STEREO } from "../dsp/speakers.ts";
import type { Graph } from "../graph/graph.ts";
import type { Sink } from "./sink.ts";
import { SpeakerFit } from "./speaker_fit.ts";

/** Mixed sound is kept this long, so that what a lost device never played can go to the next. */
const HISTORY_SECONDS = 1.5;
export const LONGEST_LEAD_SECONDS = 0.5;
/** Silence is played this long after the last sound has been heard, in case that was misjudged. */
const RUN_OUT_SECONDS = 0.04;

/** A stream that moves to another device fades out and in over this many. */
const FADE_FRAMES = 512;

/** A device that has been waiting takes a whole buffer at once. */
export function prefillOf(sink: Sink): number {
  return sink.buffer + 2 * sink.period;
}

/** Keeps one sink's queue filled from a graph. Times are the graph's frames. */
export class Pump {
  /** What has reached the listener. */
  heard = 0;
  /** The same as the sink last told it, which may be before the stream's start, or step back. */
  reported = 0;
  /** It feeds silence until then rather than stop, which would lose count of the device's frames. */
  runsUntil = 0;
  /** Whether the sink's source is meant to be playing. */
  running = false;
  readonly #blocks: Float32Array<ArrayBuffer>[];
  readonly #faded: Float32Array<ArrayBuffer>;
  /** The times of the queue's first frame, and of the next frame to queue. */
  #queueStart = 0;
  #next = 0;
  #played = 0;
  #fadeInNext = false;
  readonly #toStereo: SpeakerFit;
  #toSink: SpeakerFit | null = null;

  constructor(
    readonly graph: Graph,
    readonly blockFrames: number,
    readonly onMixed?: (stereo: Float32Array, sampleRate: number) => void,
  ) {
    const count = Math.ceil(HISTORY_SECONDS * graph.clock.sampleRate / blockFrames);
    this.#blocks = Array.from(
      { length: count },
      () => new Float32Array(graph.channels * blockFrames),
    );
    this.#toStereo = this.#fitTo(STEREO);
    this.#faded = new Float32Array(graph.channels * blockFrames);
  }

  /** Whether any sound has yet to be heard. */
  get busy(): boolean {
    return this.graph.busy ||
      this.heard <
        this.graph.soundsUntil + (this.running ? RUN_OUT_SECONDS * this.graph.clock.sampleRate : 0);
  }

  /** Frames that have been mixed and not yet queued. */
  get unplayed(): number {
    return this.graph.clock.frame - this.#next;
  }

  /** How far the device has got through the queue. */
  get played(): number {
    return this.#played;
  }

  /** Frames between being taken from the queue and being heard, as last reported. */
  get latency(): number {
    return this.#played - this.reported;
  }

  /** Tops the queue up to `lead` frames, and says what state the sink was found in. */
  feed(sink: Sink, lead: number): "fine" | "underrun" | "lost" {
    const { queue } = sink;
    const played = this.running ? queue.played() : null;
    if (played === null) {
      const ranDry = this.running;
      if (!sink.device.connected) return "lost";
      this.#restart(sink, lead, ranDry);
      return ranDry && this.busy ? "underrun" : "fine";
    }
    this.#played = this.#queueStart + played;
    this.reported = this.#played - sink.latency;
    this.heard = Math.max(this.heard, this.reported);
    if (!this.busy && this.heard >= this.runsUntil) {
      this.running = false;
      this.heard = this.graph.clock.frame;
      queue.clear();
      return "fine";
    }
    // Mixing is the slow part, so it comes first. If the source runs dry meanwhile, nothing has
    // been queued behind its back, where it would count as played.
    this.#mixUntil(this.#played + lead);
    if (queue.source.state === "playing") this.#pushAll(sink);
    return "fine";
  }

  /** Ends the stream on a sink that still works with a fade. The next sink carries on from there. */
  handOff(sink: Sink): void {
    if (this.running && sink.queue.played() !== null) {
      this.#mixUntil(this.#next + 1);
      this.#push(sink, "out");
      this.#next -= this.blockFrames;
      this.#fadeInNext = true;
      // Current OpenAL versions hold a source's last sample as they fade it, so that must be 0.
      sink.queue.push(new Float32Array(sink.speakers.length * this.blockFrames), this.blockFrames);
    }
    this.running = false;
  }

  /** After a sink has been lost: goes back to what was last heard. */
  rewind(): void {
    if (!this.running) return;
    const oldest = this.graph.clock.frame - (this.#blocks.length - 1) * this.blockFrames;
    this.#next = Math.max(oldest, Math.floor(this.heard / this.blockFrames) * this.blockFrames);
    this.#fadeInNext = true;
    this.running = false;
  }

  #restart(sink: Sink, lead: number, ranDry: boolean): void {
    if (ranDry) {
      this.heard = Math.max(this.heard, this.#next - sink.latency);
      this.#fadeInNext = true;
    }
    sink.queue.clear();
    this.#queueStart = this.#played = this.#next;
    this.reported = this.#next - sink.latency;
    this.#mixUntil(this.#next + Math.max(lead, sink.paused || ranDry ? prefillOf(sink) : 0));
    this.#pushAll(sink);
    sink.queue.source.play();
    sink.paused = false;
    this.running = true;
  }

  #fitTo(speakers: string): SpeakerFit {
    const { setup, clock } = this.graph;
    return new SpeakerFit(setup.controls.speakers, speakers, clock.sampleRate, this.blockFrames);
  }

  #blockAt(time: number): Float32Array<ArrayBuffer> {
    return this.#blocks[time / this.blockFrames % this.#blocks.length]!;
  }

  #mixUntil(time: number): void {
    const { graph } = this;
    while (graph.clock.frame < time) {
      const block = this.#blockAt(graph.clock.frame);
      graph.render(block);
      this.onMixed?.(this.#toStereo.apply(block), graph.clock.sampleRate);
    }
  }

  #pushAll(sink: Sink): void {
    while (this.#next < this.graph.clock.frame) {
      this.#push(sink, this.#fadeInNext ? "in" : null);
      this.#fadeInNext = false;
    }
  }

  #push(sink: Sink, fade: "in" | "out" | null): void {
    let block = this.#blockAt(this.#next);
    if (fade) {
      for (let i = 0; i < block.length; i++) {
        const rise = Math.sin(
          Math.min(
            1,
            Math.floor(i / this.graph.channels) / Math.min(this.blockFrames, FADE_FRAMES),
          ) * Math.PI / 2,
        ) **
          2;
        this.#faded[i] = block[i]! * (fade === "in" ? rise : 1 - rise);
      }
      block = this.#faded;
    }
    if (this.#toSink?.to !== sink.speakers) this.#toSink = this.#fitTo(sink.speakers);
    sink.queue.push(this.#toSink.apply(block), this.blockFrames);
    this.#next += this.blockFrames;
  }
}

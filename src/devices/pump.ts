import { OutputStage } from "../dsp/output_stage.ts";
import type { Graph } from "../graph/graph.ts";
import type { Sink } from "./sink.ts";

/**
 * Silence is played for this long after the last sound, in case the device's latency was
 * underestimated.
 */
const RUN_OUT_SECONDS = 0.04;
/** A stream that moves to another device fades out and in over this many frames. */
const FADE_FRAMES = 512;
/** The limiter looks ahead by this fraction of a block, which adds little to any latency. */
const LOOK_AHEAD_BLOCKS = 1 / 8;

/** The seconds of sound that a device needs as it starts, since it takes a whole buffer at once. */
export function prefillOf(sink: Sink): number {
  return sink.bufferSeconds + 2 * sink.periodSeconds;
}

/** Keeps one sink's queue filled from a graph. Positions are in the graph's frames. */
export class Pump {
  /** The frame that has reached the listener. */
  heard = 0;
  /**
   * The frame being heard, as the sink last reported it. Unlike `heard`, it may precede the
   * stream's start or step back.
   */
  reported = 0;
  /** The frame that the device has taken from the queue. */
  played = 0;
  /**
   * The pump feeds silence up to this frame, because stopping would lose count of the device's
   * frames.
   */
  runsUntil = 0;
  /** Whether the sink's source is meant to be playing. */
  running = false;
  /** Called with each block as it is mixed. */
  onMixed: ((block: Float32Array) => void) | null = null;
  readonly #graph: Graph;
  readonly #blockFrames: number;
  /**
   * The mixed blocks that have not been heard yet. They are kept so that the next device can play
   * what a lost device never did.
   */
  readonly #blocks: Float32Array[] = [];
  #stage: OutputStage | null = null;
  /** The frames at which the sink's queue begins and ends. */
  #queueStart = 0;
  #queueEnd = 0;
  /**
   * The next frame to pass to the output stage. It is ahead of the queue's end, because the stage
   * holds a few frames back.
   */
  #next = 0;
  /** How many of the sink's frames have been queued since a fade-in began. */
  #fadedIn = Infinity;

  constructor(graph: Graph, blockFrames: number) {
    this.#graph = graph;
    this.#blockFrames = blockFrames;
  }

  /** Whether any sound has yet to be heard. */
  get busy(): boolean {
    const runOut = this.running ? this.#framesIn(RUN_OUT_SECONDS) : 0;
    return this.#graph.busy || this.heard < this.#graph.soundsUntil + runOut;
  }

  /** The frames that have been mixed and not yet queued. */
  get unqueued(): number {
    return this.#graph.clock.frame - Math.round(this.#queueEnd);
  }

  /** The limiter's peaks since a reader last reset them. */
  get peaks(): { left: number; right: number } | undefined {
    return this.#stage?.limiter.peaks;
  }

  /**
   * Tops the sink's queue up to `leadSeconds`, and returns the state that the sink was found in.
   */
  feed(sink: Sink, leadSeconds: number): "fine" | "underrun" | "lost" {
    const { queue } = sink;
    const played = this.running ? queue.played() : null;
    if (played === null) {
      const ranDry = this.running;
      if (!sink.device.connected) return "lost";
      this.#restart(sink, leadSeconds, ranDry);
      return ranDry && this.busy ? "underrun" : "fine";
    }
    this.played = Math.round(this.#queueStart + played * this.#ratio(sink));
    this.reported = this.played - this.#framesIn(sink.latencySeconds);
    this.heard = Math.max(this.heard, this.reported);
    if (!this.busy && this.heard >= this.runsUntil) {
      this.heard = this.#graph.clock.frame;
      this.#stop(this.heard);
      queue.clear();
      return "fine";
    }
    // Mixing is slow, so it is done before anything is queued. If the source ran dry meanwhile,
    // buffers queued on it would wrongly count as played.
    this.#mixUntil(this.played + this.#framesIn(leadSeconds) + this.#next - this.#queueEnd);
    if (queue.source.state === "playing") this.#pushAll(sink);
    return "fine";
  }

  /** Fades out the stream on a sink that still works. The next sink continues from that frame. */
  handOff(sink: Sink): void {
    if (this.running && sink.queue.played() !== null) {
      this.#mixUntil(this.#next + 1);
      const samples = this.#stage!.process(this.#nextBlock), channels = sink.speakers.length;
      const frames = samples.length / channels, fadeFrames = Math.min(frames, FADE_FRAMES);
      // Current OpenAL versions hold a source's last sample as they fade it, so the stream must end
      // in silence.
      const ending = new Float32Array(samples.length + channels * this.#blockFrames);
      samples.forEach((sample, i) =>
        ending[i] = sample * (1 - rise(Math.floor(i / channels) / fadeFrames))
      );
      sink.queue.push(ending, frames + this.#blockFrames);
    }
    if (this.running) this.#fadedIn = 0;
    this.#stop(this.#next);
  }

  /** Goes back to the last block that was heard. Call this when a sink has been lost. */
  rewind(): void {
    if (!this.running) return;
    this.#fadedIn = 0;
    this.#stop(Math.floor(this.heard / this.#blockFrames) * this.#blockFrames);
  }

  dispose(): void {
    this.#stage?.dispose();
  }

  #stop(next: number): void {
    this.running = false;
    this.#next = this.#queueEnd = next;
  }

  #restart(sink: Sink, leadSeconds: number, ranDry: boolean): void {
    const latency = this.#framesIn(sink.latencySeconds);
    if (ranDry) {
      this.heard = Math.max(this.heard, Math.round(this.#queueEnd) - latency);
      this.#fadedIn = 0;
    } else {
      this.#openStage(sink);
    }
    sink.queue.clear();
    this.#queueStart = this.#queueEnd;
    this.played = Math.round(this.#queueStart);
    this.reported = this.played - latency;
    const seconds = Math.max(leadSeconds, sink.paused || ranDry ? prefillOf(sink) : 0);
    do {
      this.#mixUntil(this.#next + 1);
      this.#pushAll(sink);
    } while (this.#queueEnd < this.played + this.#framesIn(seconds));
    sink.queue.source.play();
    sink.paused = false;
    this.running = true;
  }

  #openStage(sink: Sink): void {
    const { clock, setup: { controls } } = this.#graph, { peaks } = this;
    this.#stage?.dispose();
    this.#stage = new OutputStage(
      { speakers: controls.speakers, sampleRate: clock.sampleRate },
      sink,
      Math.round(this.#blockFrames * LOOK_AHEAD_BLOCKS / this.#ratio(sink)),
      controls.repairs.ofMix,
    );
    Object.assign(this.#stage.limiter.peaks, peaks);
  }

  #framesIn(seconds: number): number {
    return Math.round(seconds * this.#graph.clock.sampleRate);
  }

  /** How many of the graph's frames correspond to one frame of the sink. */
  #ratio(sink: Sink): number {
    return this.#graph.clock.sampleRate / sink.sampleRate;
  }

  /** The first frame of the oldest block. */
  get #oldest(): number {
    return this.#graph.clock.frame - this.#blocks.length * this.#blockFrames;
  }

  #mixUntil(frame: number): void {
    const graph = this.#graph;
    while (graph.clock.frame < frame) {
      const oldestIsHeard = this.#oldest + this.#blockFrames <=
        Math.min(this.heard, this.#queueEnd);
      const block = oldestIsHeard
        ? this.#blocks.shift()!
        : new Float32Array(graph.channels * this.#blockFrames);
      graph.render(block);
      this.#blocks.push(block);
      this.onMixed?.(block);
    }
  }

  get #nextBlock(): Float32Array {
    return this.#blocks[(this.#next - this.#oldest) / this.#blockFrames]!;
  }

  #pushAll(sink: Sink): void {
    const graph = this.#graph, stage = this.#stage!, channels = sink.speakers.length;
    for (; this.#next < graph.clock.frame; this.#next += this.#blockFrames) {
      const samples = stage.process(this.#nextBlock), frames = samples.length / channels;
      if (this.#next > graph.soundsUntil && !graph.sounding) stage.limiter.reset();
      const fadeFrames = Math.min(this.#blockFrames, FADE_FRAMES);
      for (let i = 0; this.#fadedIn < fadeFrames && i < samples.length; i++) {
        samples[i]! *= rise((this.#fadedIn + Math.floor(i / channels)) / fadeFrames);
      }
      this.#fadedIn += frames;
      if (frames > 0) sink.queue.push(samples, frames);
      this.#queueEnd += frames * this.#ratio(sink);
    }
  }
}

/** The gain of a fade-in, `part` of the way through it. */
function rise(part: number): number {
  return Math.sin(Math.min(1, part) * Math.PI / 2) ** 2;
}

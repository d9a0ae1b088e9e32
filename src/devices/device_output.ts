import type { Levels } from "../api/playback.ts";
import { OutputStage } from "../dsp/output_stage.ts";
import { STEREO } from "../dsp/speakers.ts";
import type { SharedControls } from "../graph/controls.ts";
import { Cues } from "../graph/cues.ts";
import { Graph } from "../graph/graph.ts";
import type { DeviceClock } from "./device_clock.ts";
import { STREAM_ONLY } from "./device_list.ts";
import type { HostListener, Output } from "./host.ts";
import { blockFramesAt, type LatencyProfile } from "./latency.ts";
import { prefillOf, Pump } from "./pump.ts";
import { DeviceSink, type Sink } from "./sink.ts";
import type { SoundServer } from "./sound_server.ts";
import { StallDetector } from "./stall_detector.ts";

/**
 * The highest rate for a graph. Current OpenAL versions refuse a loopback device, which HRTF and
 * EFX need, at any higher rate.
 */
const MAX_RATE = 192_000;
const MAX_LEAD_SECONDS = 0.5;
/**
 * A stream that is starting waits this long at most for its files to be read far enough to fill the
 * device.
 */
const READ_AHEAD_TIMEOUT_MS = 250;
/**
 * The lead is multiplied by this after an underrun, and divided by it again after `LEAD_RELAXES_MS`
 * without one.
 */
const LEAD_GROWTH = 1.5;
const LEAD_RELAXES_MS = 30_000;
/**
 * Until the mixer's code has been optimised, so many voices take longer to mix than to play. The
 * first stream that starts with such a crowd therefore gets a longer lead for a while.
 */
const COLD_CROWD = { voices: 48, leadSeconds: 0.1, ms: 1000 };
/**
 * After a scheduled sound the stream keeps running this long, so that the next scheduled sound
 * starts on its exact frame.
 */
const KEEPS_TIME_SECONDS = 5;
/** Mixing further ahead than this would make a sound late that a `Tempo` is about to schedule. */
const SCHEDULED_AHEAD_SECONDS = 0.08;
/**
 * The time allowed for a command to reach this thread, and for a voice that writes a little ahead.
 */
const COMMAND_SECONDS = 0.015;

export interface OutputSetup {
  profile: LatencyProfile;
  hrtf: boolean | "auto";
  listener: HostListener;
  controls: SharedControls;
  clock: DeviceClock;
  /** Asks the host to list the devices again. */
  recheck(): void;
  server: SoundServer;
  /** Tells the host that this output's lead may have changed. */
  paced(): void;
  /** Returns the function that currently wants a copy of the mix, if any. */
  tap(): ((stereo: Float32Array, sampleRate: number) => void) | null;
}

/** One graph and the device that it sounds on, which can change while it plays. */
export class DeviceOutput implements Output {
  readonly graph: Graph;
  sink: Sink | null;
  /** The device that this output was asked to play on: a device id, or `"default"`. */
  wanted: string;
  /**
   * The name of the device that stopped taking sound. It is cleared when a real device takes sound
   * again.
   */
  stalledOn: string | null = null;
  /** Whether this output has ever been on a device other than `STREAM_ONLY`. */
  hadDevice: boolean;
  readonly #stall = new StallDetector();
  readonly #setup: OutputSetup;
  readonly #pump: Pump;
  readonly #cues = new Cues();
  /** Sinks that are playing out their last frames, with the timers that will close them. */
  readonly #retiring = new Map<Sink, ReturnType<typeof setTimeout>>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #ticking = false;
  /** Whether the output has no sound left, and is ticking only to keep time. */
  #silent = false;
  #scheduling = false;
  /**
   * Whether the output has been silent for so long that its device is paused, and no longer polled.
   */
  resting = false;
  #extraLead = 1;
  #minLeadSeconds = 0;
  #leadChangedAt = 0;
  #crowdedAt: number | null = null;
  #awaitingSince: number | null = null;

  /**
   * A `pinned` output waits for its own device to return. An unpinned one falls back to the default
   * device.
   */
  constructor(sink: Sink, wanted: string, readonly pinned: boolean, setup: OutputSetup) {
    const { profile, hrtf, listener } = setup;
    this.sink = sink;
    this.hadDevice = sink.info !== STREAM_ONLY;
    this.wanted = wanted;
    this.#setup = setup;
    const sampleRate = Math.min(sink.sampleRate, MAX_RATE);
    this.graph = new Graph({
      sampleRate,
      // OpenAL turns HRTF on for a device that it takes to be headphones.
      hrtf: hrtf === "auto" ? sink.device.hrtf : hrtf,
      cushionSeconds: Math.min(0.45, 2 * profile.leadSeconds + 0.02),
      leadSeconds: Math.max(2 * profile.leadSeconds, prefillOf(sink)) + 0.1,
      controls: setup.controls,
      warn: listener.warn,
    });
    this.#pump = new Pump(this.graph, blockFramesAt(profile, sampleRate));
    this.#pump.onMixed = this.#stereoTap();
    this.#linger();
  }

  get deviceId(): string {
    return this.pinned || this.sink?.info.device_id === this.wanted ? this.wanted : "default";
  }

  get connected(): boolean {
    return this.sink !== null;
  }

  get heard(): number {
    return this.#pump.heard;
  }

  get peaks(): Levels | undefined {
    return this.#pump.peaks;
  }

  /** Whether some sound has yet to be heard, on a device that can still play it. */
  get busy(): boolean {
    return (this.#ticking && !this.#silent) || this.#retiring.size > 0;
  }

  /** The time of the next frame to be mixed, or -Infinity if the output is not running. */
  get unmixed(): number {
    return this.#ticking ? this.graph.clock.now : -Infinity;
  }

  /**
   * How far past the time being heard this output may have mixed by the time a command reaches it.
   */
  get leadSeconds(): number {
    const { sink } = this;
    if (!sink) return 0;
    const ahead = Math.max(this.#lead(sink), prefillOf(sink)) + 1.25 * this.#blockSeconds;
    const { played, reported } = this.#pump;
    const latency = this.#ticking ? (played - reported) / this.graph.clock.sampleRate : 0;
    return ahead + sink.periodSeconds + Math.max(sink.bufferSeconds, latency) + COMMAND_SECONDS;
  }

  /** Whether the device is taking sound at this moment. */
  get flowing(): boolean {
    return this.#ticking && this.#stall.flowing;
  }

  /**
   * Whether this output needs to know when devices come and go: it is in use, or has voices waiting
   * for a device.
   */
  get watchesDevices(): boolean {
    return this.sink ? !this.resting : this.graph.hasVoices;
  }

  /** Keeps the device from being paused, because a sound is about to start. */
  standBy(): void {
    if (this.sink && !this.#ticking) this.#linger();
  }

  wake(scheduled?: number): void {
    const { graph, sink } = this;
    this.#silent = false;
    this.#scheduling ||= scheduled !== undefined;
    if (!this.#ticking) {
      const unheard = sink ? this.#pump.unqueued / graph.clock.sampleRate + sink.bufferSeconds : 0;
      graph.moveTo(this.#setup.clock.now() / 1000 + unheard);
    }
    // Nothing is being heard, so the graph's clock can go back for a scheduled sound that the
    // device opened too late for.
    if (
      !this.#pump.running && scheduled !== undefined && scheduled < graph.clock.now &&
      !graph.sounding
    ) {
      graph.moveTo(scheduled);
    }
    if (this.#ticking) return;
    if (!sink || this.resting) this.#setup.recheck();
    if (!sink) return;
    this.resting = false;
    this.#ticking = true;
    clearTimeout(this.#timer);
    // The first tick waits until the commands that woke the output have finished setting up their
    // voices.
    queueMicrotask(this.#tick);
  }

  whenHeard(frame: number, callback: () => void): void {
    if (frame <= this.heard || !this.#ticking) queueMicrotask(callback);
    else this.#cues.add(frame, callback);
  }

  /**
   * While `ahead` is true, mixes as far ahead as is safe, so that work that blocks the thread
   * leaves no gap.
   */
  mixAhead(ahead: boolean): void {
    let extra = this.#scheduling ? SCHEDULED_AHEAD_SECONDS : MAX_LEAD_SECONDS;
    for (const { feed } of this.graph.voices) {
      if (!feed.complete) extra = Math.min(extra, feed.buffered / feed.sampleRate / 2);
    }
    this.#minLeadSeconds = ahead
      ? Math.min(MAX_LEAD_SECONDS, this.#setup.profile.leadSeconds + extra)
      : 0;
    if (ahead && this.#pump.running) this.#tick();
  }

  /** Continues playback on another sink, from the frame at which the current sink will stop. */
  moveTo(sink: Sink): void {
    const old = this.sink;
    if (old) {
      const sounding = this.#pump.running;
      this.#pump.handOff(old);
      const seconds = sounding ? this.#lead(old) + old.latencySeconds + 2 * old.bufferSeconds : 0;
      this.#retiring.set(old, setTimeout(() => this.#retire(old), 1000 * seconds));
    }
    this.sink = sink;
    this.hadDevice ||= sink.info !== STREAM_ONLY;
    this.#stall.reset();
    if (this.#pump.busy) this.wake();
    else if (!this.#ticking) this.#linger();
  }

  /** Gives up a device that has gone. */
  disconnect(): void {
    if (!this.sink) return;
    this.#pump.rewind();
    this.#setup.server.abandoned.add(
      this.sink,
      this.stalledOn !== null && this.sink instanceof DeviceSink,
    );
    this.sink = null;
    this.#stopTicking();
    this.#setup.listener.disconnected(this);
    this.#setup.listener.fellSilent();
  }

  /** Waits until what has been mixed, and `seconds` more, has been heard. */
  drain(seconds: number): Promise<void> {
    const { graph } = this;
    const until = graph.busy
      ? graph.clock.frame + seconds * graph.clock.sampleRate
      : graph.soundsUntil;
    const period = (this.sink?.periodSeconds ?? 0) * graph.clock.sampleRate;
    return new Promise((resolve) => this.whenHeard(until + period, resolve));
  }

  close(): void {
    this.#stopTicking();
    for (const sink of this.#retiring.keys()) this.#retire(sink);
    if (this.sink) this.#setup.server.abandoned.add(this.sink, false);
    this.sink = null;
    this.#pump.dispose();
    this.graph.dispose();
  }

  get #blockSeconds(): number {
    const { sampleRate } = this.graph.clock;
    return blockFramesAt(this.#setup.profile, sampleRate) / sampleRate;
  }

  get #crowdIsCold(): boolean {
    // A running stream is left as it is, since it would run dry while the longer lead was mixed.
    if (!this.#pump.running && this.graph.voices.size >= COLD_CROWD.voices) {
      this.#crowdedAt ??= performance.now();
    }
    return this.#crowdedAt !== null && performance.now() - this.#crowdedAt < COLD_CROWD.ms;
  }

  /** How many seconds the queue should hold. */
  #lead(sink: Sink): number {
    const min = Math.max(
      this.#setup.profile.leadSeconds,
      this.#minLeadSeconds,
      this.#crowdIsCold ? COLD_CROWD.leadSeconds : 0,
      2 * sink.periodSeconds + this.#blockSeconds / 2,
    );
    return Math.min(min * this.#extraLead, Math.max(min, MAX_LEAD_SECONDS));
  }

  readonly #tick = (): void => {
    try {
      if (this.sink && this.#ticking) this.#feed(this.sink);
    } catch (error) {
      this.#setup.listener.crashed(error);
      this.#stopTicking();
    }
  };

  #feed(sink: Sink): void {
    const { graph } = this, { clock, listener, profile } = this.#setup;
    const { sampleRate } = graph.clock;
    if (!this.#pump.running && (this.#stillDrains(sink) || this.#awaitsFiles(sink))) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(this.#tick, 1);
      return;
    }
    if (this.#scheduling && graph.busy) {
      this.#pump.runsUntil = graph.clock.frame + KEEPS_TIME_SECONDS * sampleRate;
    }
    const found = this.#pump.feed(sink, this.#lead(sink));
    const stalled = this.#stall.note(this.#pump.played / sampleRate, sink.periodSeconds);
    if (stalled) this.stalledOn ??= sink.info.name;
    else if (this.#stall.flowing && sink.info !== STREAM_ONLY) this.stalledOn = null;
    if (found === "lost" || stalled) {
      this.disconnect();
      return this.#setup.recheck();
    }
    this.#adaptLead(found === "underrun");
    if (found === "underrun") listener.underrun();
    if (this.#pump.running) {
      clock.follow(graph, this.#pump.reported);
      this.#setup.paced();
      clearTimeout(this.#timer);
      this.#timer = setTimeout(this.#tick, profile.tickMs);
      this.#cues.reach(this.heard);
    } else {
      this.#scheduling = false;
      this.#stopTicking();
      this.#linger();
    }
    if (this.#silent || (this.#ticking && this.#pump.busy)) return;
    this.#silent = true;
    listener.fellSilent();
  }

  /**
   * Whether an earlier stream to the same device is still playing. The sound server would add the
   * two streams up past full scale.
   */
  #stillDrains({ info }: Sink): boolean {
    return this.#retiring.keys().some((old) => old.info.device_id === info.device_id);
  }

  /**
   * Whether to delay the start until streamed files have been read further. A device with a low
   * rate can take more at once than they have buffered.
   */
  #awaitsFiles(sink: Sink): boolean {
    const seconds = Math.max(this.#lead(sink), prefillOf(sink)) + 2 * this.#blockSeconds;
    let short = false;
    for (const { feed, controls } of this.graph.voices) {
      if (feed.complete || feed.pace !== "local") continue;
      const frames = seconds * feed.sampleRate * controls.rate.highest;
      feed.reserve(frames);
      short ||= feed.buffered < frames;
    }
    const since = this.#awaitingSince ??= performance.now();
    if (short && performance.now() - since < READ_AHEAD_TIMEOUT_MS) return true;
    this.#awaitingSince = null;
    return false;
  }

  /**
   * Returns a function that passes each block to the tap in stereo and within full scale, whatever
   * the device's layout.
   */
  #stereoTap(): (block: Float32Array) => void {
    const { sampleRate } = this.graph.clock, { speakers } = this.#setup.controls;
    // Repaired samples are not counted here, because the device's own output stage counts them.
    const stage = new OutputStage(
      { speakers, sampleRate },
      { speakers: STEREO, sampleRate },
      0,
      () => {},
    );
    return (block) => this.#setup.tap()?.(stage.process(block), sampleRate);
  }

  #adaptLead(underran: boolean): void {
    if (
      !underran &&
      (this.#extraLead === 1 || performance.now() - this.#leadChangedAt < LEAD_RELAXES_MS)
    ) return;
    this.#extraLead = underran
      ? Math.min(this.#extraLead * LEAD_GROWTH, 8)
      : Math.max(1, this.#extraLead / LEAD_GROWTH);
    this.#leadChangedAt = performance.now();
  }

  #stopTicking(): void {
    this.#ticking = false;
    this.#stall.reset();
    this.#setup.clock.stopped(this.graph);
    clearTimeout(this.#timer);
    this.#cues.reach(Infinity);
  }

  #linger(): void {
    clearTimeout(this.#timer);
    this.resting = false;
    const timer = this.#timer = setTimeout(async () => {
      const { server, recheck } = this.#setup;
      // Pausing a device blocks on the sound server, so first check that the server is not frozen.
      if (this.sink?.paused === false) await server.probe();
      if (this.#timer !== timer || this.#ticking || !this.sink) return;
      this.stalledOn = null;
      if (server.frozen) recheck();
      else this.resting = this.sink.paused = true;
    }, this.#setup.profile.lingerMs);
  }

  #retire(sink: Sink): void {
    clearTimeout(this.#retiring.get(sink));
    this.#retiring.delete(sink);
    this.#setup.server.abandoned.add(sink, false);
    this.#setup.recheck();
    this.#setup.listener.fellSilent();
  }
}

import { quote } from "../../support/text.ts";
import { Cues, type HostListener, type Output } from "../host.ts";
import { Mixer } from "../mix/mixer.ts";
import type { LatencyProfile } from "./latency.ts";
import { LONGEST_LEAD_SECONDS, Pump } from "./pump.ts";
import type { Sink } from "./sink.ts";

/** How much the lead grows after an underrun, and how long it takes to shrink by as much. */
const LEAD_GROWTH = 1.5;
const LEAD_RELAXES_MS = 30_000;

export interface OutputSetup {
  profile: LatencyProfile;
  hrtf: boolean | "auto";
  listener: HostListener;
  /** Asks the host to look at the devices again. */
  recheck(): void;
  onMixed?(stereo: Float32Array, sampleRate: number): void;
}

/** One mixer and the device that it sounds on, which can change while it plays. */
export class DeviceOutput implements Output {
  readonly mixer: Mixer;
  sink: Sink | null;
  /** What it was asked to play on: a device id, or `"default"`. */
  wanted: string;
  readonly #setup: OutputSetup;
  readonly #pump: Pump;
  readonly #cues = new Cues();
  /** Sinks that are playing out their last frames, with the timers that will close them. */
  readonly #retiring = new Map<Sink, ReturnType<typeof setTimeout>>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #ticking = false;
  /** Whether it has been silent for so long that its device is paused, and no longer watched. */
  resting = false;
  #extraLead = 1;
  #leadChangedAt = 0;

  /** A `pinned` output waits for its own device. Any other falls back to the default. */
  constructor(sink: Sink, wanted: string, readonly pinned: boolean, setup: OutputSetup) {
    const { profile, hrtf, listener } = setup;
    this.sink = sink;
    this.wanted = wanted;
    this.#setup = setup;
    this.mixer = new Mixer({
      sampleRate: sink.sampleRate,
      // OpenAL turns HRTF on for a device that it takes to be headphones.
      hrtf: hrtf === "auto" ? sink.device.hrtf : hrtf,
      cushionSeconds: Math.min(0.45, 2 * profile.leadSeconds + 0.02),
      warn: listener.warn,
    });
    this.#pump = new Pump(this.mixer, profile.blockFrames, setup.onMixed);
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

  /** Whether any sound has yet to be heard, and can be. */
  get busy(): boolean {
    return this.#ticking || this.#retiring.size > 0;
  }

  /** Whether it matters to it now that devices come and go. */
  get alert(): boolean {
    return this.sink ? !this.resting : this.mixer.voices.size > 0;
  }

  /** Notes that a sound is about to start. */
  standBy(): void {
    if (this.sink && !this.#ticking) this.#linger();
  }

  wake(): void {
    if (this.#ticking) return;
    if (!this.sink || this.resting) this.#setup.recheck();
    if (!this.sink) return;
    this.resting = false;
    this.#ticking = true;
    clearTimeout(this.#timer);
    // Once the command that woke it has finished setting the voice up.
    queueMicrotask(this.#tick);
  }

  whenHeard(time: number, callback: () => void): void {
    if (time <= this.heard || !this.#ticking) queueMicrotask(callback);
    else this.#cues.add(time, callback);
  }

  /** Carries on on another device, from where the present one will stop. */
  moveTo(sink: Sink): void {
    const old = this.sink;
    if (old) {
      const sounding = this.#pump.running;
      this.#pump.handOff(old);
      const frames = sounding ? this.#lead(old) + old.latency + 2 * old.buffer : 0;
      this.#retiring.set(old, setTimeout(() => this.#retire(old), 1000 * frames / old.sampleRate));
    }
    this.sink = sink;
    if (this.#pump.busy) this.wake();
    else if (!this.#ticking) this.#linger();
  }

  /** Gives up a device that has gone. */
  disconnect(): void {
    if (!this.sink) return;
    this.#pump.rewind();
    this.sink.close();
    this.sink = null;
    this.#stopTicking();
    this.#setup.listener.disconnected(this);
    this.#setup.listener.fellSilent();
  }

  /** Says that its playbacks are silent for want of a device. */
  explainSilence(): void {
    const which = this.pinned && this.wanted !== "default"
      ? `The output device ${quote(this.wanted)} has gone`
      : "No output device is left";
    this.#setup.listener.warn(`${which}. Playback waits, and carries on when there is one again.`);
  }

  /** Waits until what has been mixed, and `seconds` more, has been heard. */
  drain(seconds: number): Promise<void> {
    const { mixer } = this;
    const until = mixer.busy ? mixer.time + seconds * mixer.sampleRate : mixer.soundsUntil;
    return new Promise((resolve) => this.whenHeard(until + (this.sink?.period ?? 0), resolve));
  }

  close(): void {
    this.#stopTicking();
    for (const sink of this.#retiring.keys()) this.#retire(sink);
    this.sink?.close();
    this.sink = null;
    this.mixer.dispose();
  }

  #lead(sink: Sink): number {
    const { leadSeconds, blockFrames } = this.#setup.profile;
    const least = Math.max(leadSeconds * sink.sampleRate, 2 * sink.period + blockFrames / 2);
    return Math.min(
      least * this.#extraLead,
      Math.max(least, LONGEST_LEAD_SECONDS * sink.sampleRate),
    );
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
    const found = this.#pump.feed(sink, this.#lead(sink));
    if (found === "lost") {
      this.disconnect();
      return this.#setup.recheck();
    }
    this.#adaptLead(found === "underrun");
    if (found === "underrun") this.#setup.listener.underrun();
    if (this.#pump.running) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(this.#tick, this.#setup.profile.tickMs);
      return this.#cues.reach(this.heard);
    }
    this.#stopTicking();
    this.#linger();
    this.#setup.listener.fellSilent();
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
    clearTimeout(this.#timer);
    this.#cues.reach(Infinity);
  }

  #linger(): void {
    clearTimeout(this.#timer);
    this.resting = false;
    this.#timer = setTimeout(() => {
      if (this.sink) this.resting = this.sink.paused = true;
    }, this.#setup.profile.lingerMs);
  }

  #retire(sink: Sink): void {
    clearTimeout(this.#retiring.get(sink));
    this.#retiring.delete(sink);
    sink.close();
    this.#setup.listener.fellSilent();
  }
}

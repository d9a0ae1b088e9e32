import { JobQueue } from "../support/job_queue.ts";
import { failure, messageOf } from "../api/error.ts";
import type { DeviceInfo } from "../api/playback.ts";
import { layoutWith } from "../dsp/speakers.ts";
import { quote } from "../support/text.ts";
import type { SharedControls } from "../graph/controls.ts";
import { warmUp } from "../graph/warm_up.ts";
import { ClockSink } from "./clock_sink.ts";
import { DeviceClock } from "./device_clock.ts";
import { findDevice, matchDevice, noDevice } from "./device_ids.ts";
import { DeviceList, type KnownDevice, SNAPCAST, STREAM_ONLY, withLock } from "./device_list.ts";
import { DeviceOutput } from "./device_output.ts";
import type { Host, HostListener, Output } from "./host.ts";
import { type Latency, LATENCY_PROFILES, type LatencyProfile } from "./latency.ts";
import { outputProblems } from "./output_problems.ts";
import { isPinnedOnPipeWire, openPinned } from "./pinned_sinks.ts";
import { SharedTime, type TimeLink } from "./shared_time.ts";
import { DeviceSink, type Sink } from "./sink.ts";
import { SnapcastOutlet } from "./snapcast.ts";
import { FROZEN, SoundServer } from "./sound_server.ts";

export interface DeviceHostSetup {
  latency: Latency;
  hrtf: boolean | "auto";
  /** The lock on OpenAL's device list, which every audio thread of the process shares. */
  deviceListLock: Int32Array;
  /** Whether OpenAL has been left to choose each device's channels. */
  anySpeakers: boolean;
  streamOnly: boolean;
  snapcast?: string;
  time: TimeLink;
}

/**
 * OpenAL 1.19 announces no device changes, so the devices are polled this often while they are in
 * use or watched.
 */
const POLL_MS = 400;
/** While the sound server reports no change, the devices are listed only this often. */
const QUIET_POLL_MS = 20_000;
const FADE_OUT_SECONDS = 0.02;
/**
 * Disposing waits this long at most for the last sound to be heard, since a device may have
 * stalled.
 */
const MAX_DRAIN_MS = 3000;
/** The key of the output for playbacks that name no device. */
const SELECTED = "";

/** A host that plays on real devices, and keeps each output on the right one. */
export class DeviceHost implements Host {
  readonly clock: DeviceClock;
  readonly leadSeconds: number;
  /** Receives each block that is mixed for the playbacks that name no device. */
  tap: ((stereo: Float32Array, sampleRate: number) => void) | null = null;
  readonly #outputs = new Map<string, DeviceOutput>();
  readonly #list: DeviceList;
  readonly #profile: LatencyProfile;
  readonly #server: SoundServer;
  #selected = "default";
  /**
   * Work on devices is queued, so that no device is opened twice or closed while it is being
   * opened.
   */
  readonly #jobs = new JobQueue();
  /**
   * The outputs that are being opened, by device id. Sounds that wait for one device share its
   * promise, so they all begin in the first block.
   */
  readonly #opening = new Map<string | undefined, Promise<Output>>();
  #pollTimer: ReturnType<typeof setTimeout> | undefined;
  #recheckQueued = false;
  #watching = false;
  #disposed = false;

  constructor(
    readonly setup: DeviceHostSetup,
    readonly controls: SharedControls,
    readonly listener: HostListener,
  ) {
    this.clock = new DeviceClock(new SharedTime(setup.time));
    this.#server = new SoundServer(setup.deviceListLock);
    this.#list = new DeviceList(setup.deviceListLock, listener.devicesChanged, setup);
    this.#profile = LATENCY_PROFILES[setup.latency];
    this.leadSeconds = this.#profile.leadSeconds;
  }

  get outputs(): Iterable<Output> {
    return this.#outputs.values();
  }

  get busy(): boolean {
    return [...this.#outputs.values()].some((output) => output.busy);
  }

  get unmixed(): number {
    let time = this.clock.now() / 1000;
    for (const output of this.#outputs.values()) time = Math.max(time, output.unmixed);
    return time;
  }

  readyOutput(deviceId: string | undefined): Output | null {
    return this.#opening.has(deviceId) ? null : this.#running(deviceId);
  }

  output(deviceId: string | undefined): Promise<Output> {
    const ready = this.readyOutput(deviceId);
    if (ready) return Promise.resolve(ready);
    if (!this.#opening.has(deviceId)) {
      this.#opening.set(
        deviceId,
        this.#open(deviceId).finally(() => this.#opening.delete(deviceId)),
      );
    }
    return this.#opening.get(deviceId)!;
  }

  async standBy(): Promise<void> {
    await this.output(undefined).catch(() => {});
  }

  async mixingAhead<Result>(work: () => Promise<Result>): Promise<Result> {
    for (const output of this.#outputs.values()) output.mixAhead(true);
    try {
      return await work();
    } finally {
      for (const output of this.#outputs.values()) output.mixAhead(false);
    }
  }

  #running(deviceId: string | undefined): Output | null {
    const output = this.#outputs.get(deviceId ?? SELECTED);
    return output?.sink && !output.resting ? output : null;
  }

  #open(deviceId: string | undefined): Promise<Output> {
    const askedAt = performance.now();
    return this.#enqueue(async () => {
      const running = this.#running(deviceId);
      if (running) return running;
      // A listing that was under way when the sound was asked for is as good as a new one.
      if (this.#list.listedAt < askedAt) await this.#reconcile();
      const { devices } = this.#list;
      if (this.#server.frozen && devices.length === 0) throw this.#noDevice();
      const device = deviceId === undefined
        ? this.#deviceFor(this.#selected, false)
        : findDevice(devices, deviceId);
      if (!device) throw this.#noDevice();
      const key = deviceId === undefined
        ? SELECTED
        : deviceId === "default"
        ? deviceId
        : device.device_id;
      const output = this.#outputs.get(key);
      if (!output) return await this.#create(key, device);
      if (!output.sink) {
        output.moveTo(await this.#openSink(device, output.pinned));
      }
      output.standBy();
      return output;
    });
  }

  devices(): Promise<DeviceInfo[]> {
    return this.#enqueue(async () => {
      await this.#reconcile();
      if (this.#server.frozen && this.#list.devices.length === 0) throw this.#noDevice();
      return this.#list.info;
    });
  }

  async checkHealth(): Promise<void> {
    const known = this.#server.frozen ||
      this.#outputs.values().some(({ watchesDevices }) => watchesDevices);
    if (known || this.#list.listedAt === -Infinity) return this.#reportProblems();
    await this.#enqueue(() => this.#server.probe());
  }

  select(deviceId: string): Promise<void> {
    return this.#enqueue(async () => {
      await this.#reconcile();
      // "default" can be selected even while there is no device, but any other id must exist.
      const device = deviceId === "default"
        ? this.#deviceFor(deviceId, false)
        : findDevice(this.#list.devices, deviceId);
      const output = this.#outputs.get(SELECTED);
      if (output && device && output.sink?.info.device_id !== device.device_id) {
        output.moveTo(await this.#openSink(device, false));
      }
      this.#selected = deviceId === "default" ? deviceId : device!.device_id;
      if (output) output.wanted = this.#selected;
    });
  }

  watchDevices(watching: boolean): void {
    this.#watching = watching;
    if (watching) this.#recheck();
  }

  async dispose(): Promise<void> {
    this.#disposed = true;
    clearTimeout(this.#pollTimer);
    await this.#jobs.done;
    const outputs = [...this.#outputs.values()];
    const timeout = Promise.withResolvers<void>();
    const timer = setTimeout(timeout.resolve, MAX_DRAIN_MS);
    await Promise.race([
      timeout.promise,
      Promise.all(outputs.map((output) => output.drain(FADE_OUT_SECONDS))),
    ]);
    clearTimeout(timer);
    for (const output of outputs) output.close();
    if (outputs.length > 0) await this.#server.probe();
    await this.#server.dispose();
    this.#outputs.clear();
  }

  #enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
    return this.#jobs.run(() =>
      this.#disposed ? Promise.reject(noDevice()) : job().finally(() => this.#schedulePoll())
    );
  }

  #noDevice(): Error {
    return this.#server.frozen ? failure("device_unavailable", FROZEN) : noDevice();
  }

  #reportProblems(): void {
    if (this.#disposed) return;
    this.listener.problems(outputProblems(this.#outputs.values(), this.#server.frozen));
  }

  #publishLead(): void {
    let seconds = 0;
    for (const output of this.#outputs.values()) seconds = Math.max(seconds, output.leadSeconds);
    this.clock.time.lead = 1000 * seconds;
  }

  #schedulePoll(): void {
    clearTimeout(this.#pollTimer);
    this.#reportProblems();
    const matters = this.#watching || this.#server.frozen ||
      this.#outputs.values().some(({ watchesDevices }) => watchesDevices);
    if (matters && !this.#disposed) this.#pollTimer = setTimeout(() => this.#poll(), POLL_MS);
    else this.#server.rest();
  }

  #poll(): void {
    // A sink that cannot be paused is closed instead, once nothing is left to play on it.
    const unused = [...this.#outputs.values()].filter(({ resting, sink, graph }) =>
      resting && isPinnedOnPipeWire(sink) && !graph.hasVoices
    );
    for (const output of unused) output.disconnect();
    if (unused.length > 0) return this.#recheck();
    // JACK's devices do not come and go, and listing them would hang if it had just frozen.
    const onJack = this.#outputs.values().some(({ sink }) => sink?.fragile);
    const fresh = !this.#server.changed() &&
      performance.now() - this.#list.listedAt < QUIET_POLL_MS;
    if ((fresh || onJack) && !this.#server.frozen && this.#settled) this.#schedulePoll();
    else this.#recheck();
  }

  /**
   * Whether every output in use is on the device that it should be on, so that nothing needs
   * reopening.
   */
  get #settled(): boolean {
    return this.#outputs.values().every(({ watchesDevices, sink, wanted, pinned, stalledOn }) =>
      !watchesDevices ||
      (stalledOn === null && sink?.device.connected &&
        sink.info.device_id === this.#deviceFor(wanted, pinned)?.device_id)
    );
  }

  #recheck(): void {
    if (this.#recheckQueued || this.#disposed) return;
    this.#recheckQueued = true;
    this.#enqueue(() => {
      this.#recheckQueued = false;
      return this.#reconcile();
    }).catch((error) => {
      this.#watching = false;
      if (!this.#disposed) {
        this.listener.warn(`Could not list the output devices: ${messageOf(error)}`);
      }
    });
  }

  #deviceFor(wanted: string, pinned: boolean): KnownDevice | undefined {
    const { devices } = this.#list;
    return matchDevice(devices, wanted) ?? (pinned ? undefined : matchDevice(devices, "default"));
  }

  /** Lists the devices again, and moves each output to the device that it should now be on. */
  async #reconcile(): Promise<void> {
    const server = this.#server, outputs = [...this.#outputs.values()];
    this.#reportProblems();
    await server.probe();
    // A server that seems frozen while sound still flows may only be slow. If it is frozen, the
    // device will stall in a moment.
    if (
      server.frozen && outputs.some(({ flowing, sink }) => flowing && sink instanceof DeviceSink)
    ) return;
    const { usable, replaced } = await server.follow();
    await this.#list.refresh(usable);
    const failing = !this.#list.hasReal || outputs.some(({ stalledOn }) => stalledOn !== null);
    const retried = failing && await server.retry();
    if (retried) await this.#list.refresh(true);
    for (const output of outputs) {
      // A stream to a PipeWire that has been replaced still reads as connected.
      const suspect = output.stalledOn !== null
        ? replaced || retried
        : replaced && !output.flowing && !output.sink?.fragile;
      if (suspect && output.sink instanceof DeviceSink) output.disconnect();
      const current = output.sink?.info.device_id;
      if (
        current && (!output.sink!.device.connected || !matchDevice(this.#list.devices, current))
      ) output.disconnect();
      const device = this.#deviceFor(output.wanted, output.pinned);
      if (
        device && device.device_id !== output.sink?.info.device_id &&
        (output.sink || output.watchesDevices)
      ) {
        // A device that has only just appeared may not open yet. The next poll tries again.
        const sink = await this.#openSink(device, output.pinned)
          .catch(() => null);
        if (sink) output.moveTo(sink);
      }
    }
  }

  async #create(key: string, device: KnownDevice): Promise<DeviceOutput> {
    const { listener } = this;
    const setup = {
      profile: this.#profile,
      hrtf: this.setup.hrtf,
      listener,
      controls: this.controls,
      clock: this.clock,
      server: this.#server,
      recheck: () => this.#recheck(),
      paced: () => this.#publishLead(),
      tap: () => key === SELECTED ? this.tap : null,
    };
    const output = new DeviceOutput(
      await this.#openSink(device, key !== SELECTED),
      key || this.#selected,
      key !== SELECTED,
      setup,
    );
    this.#outputs.set(key, output);
    if (this.setup.latency === "low") {
      const { clock, loopbacks } = output.graph;
      warmUp(clock.sampleRate, this.controls.speakers);
      // Opening the first loopback device during playback would leave a gap, so it is opened now.
      loopbacks.giveBack(loopbacks.take());
    }
    this.#publishLead();
    return output;
  }

  async #openSink(device: KnownDevice, pinned: boolean): Promise<Sink> {
    if (device === STREAM_ONLY) return new ClockSink(device);
    if (device === SNAPCAST) return new ClockSink(device, new SnapcastOutlet(this.setup.snapcast!));
    const open = (): Promise<DeviceSink> => DeviceSink.open(device, this.setup.anySpeakers);
    const sink = await withLock(this.setup.deviceListLock, pinned ? () => openPinned(open) : open);
    const { speakers } = this.controls, count = new Set(sink.speakers).size;
    if (count < speakers.length) {
      this.listener.warn(
        `OpenAL gives ${quote(device.name)} ${count} channels, so the ${
          layoutWith(speakers.length)
        } mix is folded down.`,
      );
    }
    return sink;
  }
}

import { AL, ALC } from "../../ffi/openal/constants.ts";
import { Context } from "../../ffi/openal/context.ts";
import { Device } from "../../ffi/openal/device.ts";
import { OpenALError } from "../../ffi/openal/error.ts";
import { channelsOfNewestStream } from "../../ffi/pulse/own_stream.ts";
import { mayUseJack } from "../../ffi/pipewire/server_sockets.ts";
import { failure } from "../api/error.ts";
import { SPEAKERS, STEREO } from "../dsp/speakers.ts";
import { BufferQueue } from "../spatial/buffer_queue.ts";
import { quote } from "../support/text.ts";
import type { KnownDevice } from "./device_list.ts";

/** OpenAL keeps this many periods with the device, unless it is configured otherwise. */
const PERIODS = 3;
/**
 * Reported latency is capped at this, because a sound server can report nonsense while a stream is
 * starting.
 */
const MAX_LATENCY_SECONDS = 2.5;

/**
 * The speakers to mix for, by the device's channel count. A device with six or seven channels has
 * its surround pair at the back or at the sides, so both are fed and it ignores one.
 */
const SPEAKERS_BY_COUNT: Record<number, string> = {
  4: SPEAKERS.quad,
  6: "LRC-lrlr",
  7: "LRC-lrlr",
  8: SPEAKERS["7.1"],
};
/** `ALC_ANY_SOFT`, the output mode that OpenAL reports for a layout that it has no name for. */
const UNNAMED_MODE = 0x19ad;
const CHANNELS_BY_MODE: Record<number, number> = {
  [ALC.MONO_SOFT]: 1,
  [ALC.QUAD_SOFT]: 4,
  [ALC.SURROUND_5_1_SOFT]: 6,
  [ALC.SURROUND_6_1_SOFT]: 7,
  [ALC.SURROUND_7_1_SOFT]: 8,
};

/**
 * The device's channel count. OpenAL 1.19 does not report it, so there the sound server is asked.
 */
async function channelsOf(device: Device): Promise<number> {
  if (!device.extensions.includes("ALC_SOFT_output_mode")) {
    return await channelsOfNewestStream() ?? 2;
  }
  // The layouts that OpenAL has no name for, such as 7.1.4, all include the speakers of 7.1.
  const mode = device.getInteger(ALC.OUTPUT_MODE_SOFT);
  return mode === UNNAMED_MODE ? 8 : CHANNELS_BY_MODE[mode] ?? 2;
}

/**
 * Creates a context at the device's own rate. Current OpenAL versions size a stream's first buffer
 * for 48 kHz, which holds seconds of sound at a much lower rate, so such a stream is made again
 * with its rate stated.
 */
async function contextAtOwnRate(device: Device): Promise<Context> {
  const context = await Context.createAsync(device, { limiter: false }), { sampleRate } = device;
  if (sampleRate >= 44_100) return context;
  context.dispose();
  return await Context.createAsync(device, { sampleRate, limiter: false });
}

/** A destination that plays one mixed stream in real time. */
export interface Sink {
  readonly info: KnownDevice;
  readonly device: { readonly connected: boolean; readonly hrtf: boolean };
  readonly queue: Pick<BufferQueue, "played" | "push" | "clear"> & {
    source: { state: string; play(): void };
  };
  /** The layout of the channels that the sink expects. */
  readonly speakers: string;
  readonly sampleRate: number;
  /** How much sound the device takes at a time. */
  readonly periodSeconds: number;
  /** How long a frame takes from leaving the queue to being heard. */
  readonly latencySeconds: number;
  /** How much sound a device that is just starting may take at once. */
  readonly bufferSeconds: number;
  /**
   * True if the device may be JACK's. libjack frees its clients once their server has died, and
   * pausing or closing one then crashes.
   */
  readonly fragile?: boolean;
  /** Why the sink's sound is not being heard, if the sink knows. */
  readonly problem?: string | null;
  paused: boolean;
  close(): void;
}

/** A sink that plays on a real device through OpenAL. */
export class DeviceSink implements Sink {
  readonly queue: BufferQueue;
  readonly sampleRate: number;
  readonly periodSeconds: number;
  readonly fragile: boolean = mayUseJack();
  #paused = true;

  private constructor(
    readonly info: KnownDevice,
    readonly device: Device,
    context: Context,
    readonly speakers: string,
  ) {
    this.sampleRate = device.sampleRate;
    this.periodSeconds = 1 / Math.max(1, device.getInteger(ALC.REFRESH));
    this.queue = new BufferQueue(context, {
      channels: speakers.length,
      sampleRate: this.sampleRate,
    });
  }

  /** Opens a device, paused and at its own rate, so that nothing resamples the limiter's output. */
  static async open(
    info: KnownDevice,
    anySpeakers: boolean,
  ): Promise<DeviceSink> {
    let device: Device | undefined;
    try {
      device = await Device.openAsync(info.openName);
      // A device that ran from now on would have silence queued ahead of the first sound.
      device.pause();
      const context = await contextAtOwnRate(device);
      const channels = anySpeakers ? await channelsOf(device) : 2;
      const sink = new DeviceSink(
        info,
        device,
        context,
        SPEAKERS_BY_COUNT[channels] ?? STEREO,
      );
      // A mono device has no left or right for direct channels to go to, so OpenAL must fold the
      // stereo down.
      if (channels === 1) sink.queue.source.setInteger(AL.DIRECT_CHANNELS_SOFT, AL.FALSE);
      return sink;
    } catch (error) {
      device?.dispose();
      if (!(error instanceof OpenALError)) throw error;
      throw failure(
        "device_unavailable",
        `The output device ${quote(info.name)} could not be opened. It may be in use.`,
      );
    }
  }

  get paused(): boolean {
    return this.#paused;
  }

  set paused(paused: boolean) {
    if (paused === this.#paused || (paused && this.fragile)) return;
    this.#paused = paused;
    if (paused) this.device.pause();
    else this.device.resume();
  }

  get latencySeconds(): number {
    return Math.min(this.queue.source.latency, MAX_LATENCY_SECONDS) || this.bufferSeconds;
  }

  get bufferSeconds(): number {
    return PERIODS * this.periodSeconds;
  }

  close(): void {
    this.device.dispose();
  }
}

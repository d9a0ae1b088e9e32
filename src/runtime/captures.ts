import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { DeviceInfo } from "../api/playback.ts";
import type { CaptureOptions } from "../api/sources.ts";
import { Inputs } from "../devices/inputs.ts";
import type { Recorder } from "../devices/recorder.ts";
import { sanitised } from "../sources/decode/fold_down.ts";
import { derive, type PcmSource } from "../sources/decode/pcm_source.ts";
import { pcmStream } from "../sources/decode/pcm_stream.ts";

/** A sound server hands input over in pieces of up to this length. */
const BURST_SECONDS = 0.06;
/** Input that is played live is of no use once it is late. */
const LIVE_SECONDS = 0.2;

/** The inputs that are open, for callers to read or for playbacks to play. */
export class Captures {
  readonly #recorders = new Map<string, Promise<Recorder>>();
  readonly #inputs: Inputs;

  constructor(
    listLock: Int32Array,
    readonly warn: (message: string) => void,
    /** Called when an input has been closed. */
    readonly onDone: () => void,
  ) {
    this.#inputs = new Inputs(listLock);
  }

  get busy(): boolean {
    return this.#recorders.size > 0;
  }

  async list(): Promise<DeviceInfo[]> {
    return (await this.#inputs.list()).map(({ device_id, name, is_default }) => ({
      device_id,
      name,
      is_default,
    }));
  }

  async open(
    id: string,
    { device_id = "default", sample_rate = 48_000, channels = 2 }: CaptureOptions,
  ): Promise<void> {
    const setup = {
      sampleRate: sample_rate,
      channels,
      keptSeconds: LIMITS.capture_seconds,
      warn: this.warn,
    };
    const opening = this.#inputs.open(device_id, setup);
    this.#recorders.set(id, opening);
    await opening.catch((error) => this.close(id).then(() => Promise.reject(error)));
  }

  async read(id: string): Promise<Float32Array | null> {
    const recorder = await this.#recorders.get(id);
    if (!recorder) throw failure("device_unavailable", "The input has been closed.");
    return await recorder.read().catch((error) => this.close(id).then(() => Promise.reject(error)));
  }

  async close(id: string): Promise<void> {
    const opening = this.#recorders.get(id);
    (await opening?.catch(() => null))?.close();
    this.#recorders.delete(id);
    this.onDone();
  }

  async dispose(): Promise<void> {
    await Promise.all(this.#recorders.keys().map((id) => this.close(id)));
  }

  /** An input as a source, at the rate of the output that will play it. */
  async source(deviceId: string, sampleRate: number): Promise<PcmSource> {
    // What comes while a playback is paused is meant to be lost.
    const recorder = await this.#inputs.open(deviceId, {
      sampleRate,
      channels: 2,
      keptSeconds: LIVE_SECONDS,
      warn() {},
    });
    const source = sanitised(
      pcmStream({ pull: () => recorder.read(), cancel: () => recorder.close() }, sampleRate, 2),
      {},
    );
    return derive(source, {
      details: { title: recorder.name, endless: true, burstSeconds: BURST_SECONDS },
    });
  }
}

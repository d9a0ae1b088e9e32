import { CaptureDevice } from "../../ffi/openal/capture.ts";
import { OpenALError } from "../../ffi/openal/error.ts";
import { failure, type SonicEngineError } from "../api/error.ts";
import { quote } from "../support/text.ts";
import type { KnownDevice } from "./device_list.ts";
import { MonoMix } from "./mono_mix.ts";

const POLL_MS = 10;
/** The length of the device's buffer: how long this thread may be blocked before input is lost. */
const DEVICE_SECONDS = 2;
/** An input that delivers no frames for this long counts as gone, whatever OpenAL says. */
const MAX_SILENCE_MS = 5000;
/**
 * PipeWire does not report an unplugging, so the inputs are listed again when one has delivered no
 * frames for this long.
 */
const RELIST_AFTER_MS = 400;
/** While input is being dropped, a warning is given this often. */
const REPORT_EVERY_MS = 5000;

export interface RecorderSetup {
  sampleRate: number;
  channels: number;
  /** How much input is kept for a reader that is behind. Beyond that, the oldest is dropped. */
  keptSeconds: number;
  warn(message: string): void;
}

/** Polls a sound input, and buffers what it records for one reader. */
export class Recorder {
  readonly #timer = setInterval(() => this.#poll(), POLL_MS);
  readonly #chunks: Float32Array<ArrayBuffer>[] = [];
  readonly #monoMix: MonoMix | null;
  #kept = 0;
  #droppedSeconds = 0;
  #reportedAt = -Infinity;
  #polledAt = performance.now();
  #heardAt = performance.now();
  /**
   * When the input was last found in the list of inputs, or Infinity while a listing is under way.
   */
  #listedAt = 0;
  #end: SonicEngineError | "closed" | null = null;
  #change: PromiseWithResolvers<void> | null = null;

  private constructor(
    private readonly device: CaptureDevice,
    readonly name: string,
    private readonly setup: RecorderSetup,
    private readonly isListed: () => Promise<boolean>,
  ) {
    this.#monoMix = setup.channels === 1 ? new MonoMix(setup.sampleRate) : null;
  }

  static async start(
    { name, openName }: KnownDevice,
    setup: RecorderSetup,
    isListed: () => Promise<boolean>,
  ): Promise<Recorder> {
    const { sampleRate, channels } = setup;
    try {
      return new Recorder(
        await CaptureDevice.start(
          openName,
          sampleRate,
          Math.max(2, channels),
          DEVICE_SECONDS * sampleRate,
        ),
        name,
        setup,
        isListed,
      );
    } catch (error) {
      if (!(error instanceof OpenALError)) throw error;
      throw failure(
        "device_unavailable",
        `The input ${quote(name)} could not be opened. It may be in use.`,
      );
    }
  }

  /**
   * Returns the next interleaved frames, or null once the recorder is closed. If the input was
   * lost, this throws after the buffered frames have been read.
   */
  async read(): Promise<Float32Array<ArrayBuffer> | null> {
    while (this.#chunks.length === 0 && !this.#end) {
      await (this.#change ??= Promise.withResolvers()).promise;
    }
    if (this.#end === "closed") return null;
    const chunk = this.#chunks.shift();
    if (!chunk) throw this.#end;
    this.#kept -= chunk.length;
    this.#reportDrops();
    return chunk;
  }

  close(): void {
    this.#stop("closed");
  }

  #poll(): void {
    const { sampleRate, channels, keptSeconds } = this.setup, now = performance.now();
    const recorded = this.device.read(), chunk = this.#monoMix?.process(recorded) ?? recorded;
    this.#droppedSeconds += Math.max(0, (now - this.#polledAt) / 1000 - DEVICE_SECONDS);
    // Time in which this thread was blocked does not count as time without input.
    if (chunk.length > 0 || now - this.#polledAt > 1000) this.#heardAt = now;
    this.#polledAt = now;
    if (chunk.length > 0) {
      this.#chunks.push(chunk);
      this.#kept += chunk.length;
      this.#announce();
    }
    while (this.#kept > keptSeconds * sampleRate * channels && this.#chunks.length > 1) {
      const { length } = this.#chunks.shift()!;
      this.#kept -= length;
      this.#droppedSeconds += length / channels / sampleRate;
    }
    this.#reportDrops();
    if (!this.device.connected || now - this.#heardAt > MAX_SILENCE_MS) this.#lose();
    else if (now - Math.max(this.#heardAt, this.#listedAt) > RELIST_AFTER_MS) this.#lookFor();
  }

  async #lookFor(): Promise<void> {
    this.#listedAt = Infinity;
    if (await this.isListed()) this.#listedAt = performance.now();
    else if (!this.#end) this.#lose();
  }

  #lose(): void {
    this.#stop(failure("device_unavailable", `The input ${quote(this.name)} has gone.`));
  }

  #reportDrops(): void {
    if (this.#droppedSeconds === 0 || performance.now() - this.#reportedAt < REPORT_EVERY_MS) {
      return;
    }
    const ms = Math.ceil(1000 * this.#droppedSeconds);
    this.setup.warn(
      `${ms} ms from the input ${quote(this.name)} was dropped, because it was not read in time.`,
    );
    this.#droppedSeconds = 0;
    this.#reportedAt = performance.now();
  }

  #stop(end: SonicEngineError | "closed"): void {
    this.#end = end;
    clearInterval(this.#timer);
    this.device.dispose();
    this.#reportedAt = -Infinity;
    this.#reportDrops();
    this.#announce();
  }

  #announce(): void {
    this.#change?.resolve();
    this.#change = null;
  }
}

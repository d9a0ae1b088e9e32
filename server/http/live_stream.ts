import { MP3, StreamEncoder } from "../../ffi/sndfile/stream_encoder.ts";
import type { AudioBackend } from "../../src/api/backend.ts";
import { LIMITS } from "../../src/api/limits.ts";
import { OpenALBackend } from "../../src/backends/openal_backend.ts";
import { OutputStage } from "../../src/dsp/output_stage.ts";
import { STEREO } from "../../src/dsp/speakers.ts";
import { concatenate } from "../../src/sources/decode/bytes/byte_source.ts";
import { refusal } from "./refusal.ts";

const RATE = 48000;
const FORMAT = { speakers: STEREO, sampleRate: RATE };
/** The compression is libsndfile's way to ask for 192 kb/s, on its scale from 320 down to 32. */
const ENCODING = { sampleRate: RATE, channels: 2, format: MP3, compression: 0.44 };
const SEND_EVERY_MS = 100;
/**
 * When no block has come for this long, the stream sends silence to keep its listeners connected.
 */
const QUIET_MS = 300;
/**
 * A player buffers a few seconds before it starts, so a new listener gets this many recent chunks
 * at once.
 */
const BURST_CHUNKS = 25;
/**
 * A listener is dropped when this much is queued for it, about ten seconds beyond what its socket
 * holds.
 */
const MAX_WAITING_BYTES = 240_000;

type Listener = ReadableStreamDefaultController<Uint8Array>;

/** The mix as MP3, encoded once for all listeners, and not at all while there are none. */
export class LiveStream {
  readonly #listeners = new Set<Listener>();
  #burst: Uint8Array[] = [];
  #stop = (): void => {};

  constructor(readonly backend: AudioBackend) {}

  open(): ReadableStream<Uint8Array> {
    if (this.#listeners.size >= LIMITS.stream_listeners) {
      throw refusal(503, `The limit of ${LIMITS.stream_listeners} listeners has been reached.`);
    }
    if (this.#listeners.size === 0) this.#start();
    let listener: Listener;
    return new ReadableStream({
      start: (controller) => {
        this.#listeners.add(listener = controller);
        controller.enqueue(concatenate(this.#burst));
      },
      cancel: () => this.#remove(listener),
    }, new ByteLengthQueuingStrategy({ highWaterMark: MAX_WAITING_BYTES })) as ReadableStream<
      Uint8Array
    >;
  }

  close(): void {
    for (const listener of this.#listeners) {
      listener.close();
      this.#remove(listener);
    }
  }

  #start(): void {
    if (!(this.backend instanceof OpenALBackend)) {
      throw refusal(501, "Only an engine with an OpenALBackend can be streamed.");
    }
    const encoded: Uint8Array[] = [];
    const encoder = new StreamEncoder(ENCODING, (bytes) => encoded.push(bytes));
    let stage: OutputStage | undefined;
    const silence = (ms: number): void =>
      encoder.encode(new Float32Array(2 * Math.round(ms * RATE / 1000)));
    let mixedAt = performance.now();
    /** The time up to which sound or silence has been encoded. */
    let coveredUntil = mixedAt;
    const untap = this.backend.tap((stereo, sampleRate) => {
      coveredUntil = mixedAt = performance.now();
      if (stage?.from.sampleRate !== sampleRate) {
        stage?.dispose();
        stage = new OutputStage({ speakers: STEREO, sampleRate }, FORMAT, 0, () => {});
      }
      encoder.encode(stage.process(stereo));
    });
    const timer = setInterval(() => {
      // Silence starts only at the second quiet tick, since blocks may be queued behind the timer
      // after a stall.
      const gapMs = performance.now() - coveredUntil;
      if (performance.now() - mixedAt > QUIET_MS && wasQuiet) {
        silence(Math.min(gapMs, 2000));
        coveredUntil += gapMs;
      }
      wasQuiet = performance.now() - mixedAt > QUIET_MS;
      if (encoded.length > 0) this.#send(concatenate(encoded.splice(0)));
    }, SEND_EVERY_MS);
    let wasQuiet = false;
    silence(BURST_CHUNKS * SEND_EVERY_MS);
    this.#burst = [concatenate(encoded.splice(0))];
    this.#stop = () => {
      clearInterval(timer);
      untap();
      encoder.close();
      stage?.dispose();
      this.#burst = [];
    };
  }

  #send(chunk: Uint8Array): void {
    this.#burst = [...this.#burst.slice(1 - BURST_CHUNKS), chunk];
    for (const listener of this.#listeners) {
      if (listener.desiredSize! > 0) listener.enqueue(chunk);
      else this.#drop(listener);
    }
  }

  #drop(listener: Listener): void {
    // The stream is errored, since closing it would keep its queue in memory until the listener had
    // read it all.
    listener.error(new Error("A listener to the stream fell behind, and was dropped."));
    this.#remove(listener);
  }

  #remove(listener: Listener): void {
    if (this.#listeners.delete(listener) && this.#listeners.size === 0) this.#stop();
  }
}

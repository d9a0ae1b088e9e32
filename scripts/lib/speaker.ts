import { Running, sleep } from "./processes.ts";
import { PulseServer, recordingOf } from "./pulse_server.ts";

const PATIENCE_SECONDS = 20;

/** A default sound device for this process and its children, and an ear beside it. */
export class Speaker implements AsyncDisposable {
  /** Takes all that is played, in whole stereo frames. */
  onSound: (stereo: Float32Array) => void = () => {};
  readonly #recorder: Running;
  readonly #listening: Promise<void>;
  #soundedAt = 0;
  #onHeard: ((at: number) => void) | null = null;

  private constructor(readonly server: PulseServer, latencyMs: number) {
    this.#recorder = new Running(["parec", ...recordingOf("a", latencyMs)], { stdout: "piped" });
    this.#listening = this.#listen();
  }

  /** The sink plays `latencyMs` at a time, which is how finely the ear can time a sound. */
  static async start(folder: string, latencyMs: number): Promise<Speaker> {
    const server = new PulseServer(folder);
    Deno.env.set("PULSE_SERVER", server.address);
    await server.start({ sharedMemory: true });
    await server.addSink("a");
    const speaker = new Speaker(server, latencyMs);
    await sleep(0.3);
    return speaker;
  }

  /** The seconds from calling `start`, in silence, to the first sample that is not zero. */
  async timeToSound(start: () => unknown): Promise<number> {
    while (performance.now() - this.#soundedAt < 60) await sleep(0.02);
    const heard = Promise.withResolvers<number>();
    const timer = setTimeout(
      () => heard.reject(new Error("Nothing was heard.")),
      1000 * PATIENCE_SECONDS,
    );
    this.#onHeard = heard.resolve;
    const began = performance.now();
    try {
      return ((await Promise.all([heard.promise, start()]))[0] - began) / 1000;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Throws unless something is playing now, since a silent program uses little of anything. */
  requireSound(): void {
    if (performance.now() - this.#soundedAt > 500) throw new Error("Nothing is being played.");
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#recorder[Symbol.asyncDispose]();
    await this.#listening;
    await this.server.kill();
  }

  async #listen(): Promise<void> {
    let held = new Uint8Array(0);
    for await (const chunk of this.#recorder.child.stdout) {
      const bytes = new Uint8Array(held.length + chunk.length);
      bytes.set(held);
      bytes.set(chunk, held.length);
      const stereo = new Float32Array(bytes.buffer, 0, 2 * (bytes.length >> 3));
      held = bytes.subarray(stereo.byteLength);
      if (stereo.some(Boolean)) {
        this.#soundedAt = performance.now();
        this.#onHeard?.(this.#soundedAt);
      }
      this.onSound(stereo);
    }
  }
}

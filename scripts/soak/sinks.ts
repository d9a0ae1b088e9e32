import type { SonicEngine } from "../../mod.ts";
import { Random } from "../../src/dsp/random.ts";
import { Running, sleep } from "../lib/processes.ts";
import { PulseServer, recordingOf } from "../lib/pulse_server.ts";
import { SampleCheck } from "./sample_check.ts";

/** The first is the default device. */
export const SINK_RATES = [48_000, 44_100, 16_000];
const PATIENCE_SECONDS = 20;

/** A private sound server with a sink for each rate. Every sample that a sink plays is checked. */
export class Sinks implements AsyncDisposable {
  readonly checks = SINK_RATES.map((rate) => new SampleCheck(`at ${rate} Hz`));
  readonly #stack = new AsyncDisposableStack();

  async start(folder: string): Promise<void> {
    const server = new PulseServer(folder);
    Deno.env.set("PULSE_SERVER", server.address);
    this.#stack.defer(() => server.kill());
    await server.start();
    for (const [i, rate] of SINK_RATES.entries()) {
      await server.addSink(`r${rate}`, { rate });
      // Recorded at the sink's own rate, so that the recorder's resampling adds no overshoot.
      const recorder = new Running(["parec", ...recordingOf(`r${rate}`, 50, rate)], {
        stdout: "piped",
      });
      const listening = listen(recorder.child.stdout, this.checks[i]!);
      this.#stack.defer(() => recorder[Symbol.asyncDispose]().then(() => listening));
    }
  }

  /** Moves loud noise across the sinks until each has played it, as random commands may not. */
  async tour(engine: SonicEngine): Promise<void> {
    const random = new Random(1);
    const data = Float32Array.from({ length: 48_000 }, () => random.between(-1, 1));
    const source = { kind: "samples", data, sample_rate: 48_000, channels: 2 } as const;
    const id = await engine.play(source, { loop: true }), devices = await engine.get_devices();
    for (const [i, rate] of SINK_RATES.entries()) {
      const { device_id } = devices.find(({ name }) => name.endsWith(String(rate)))!;
      await engine.set_output_device(device_id);
      for (let waited = 0; this.checks[i]!.loudest < 0.5; waited += 0.02) {
        if (waited > PATIENCE_SECONDS) throw new Error(`Nothing was heard at ${rate} Hz.`);
        await sleep(0.02);
      }
    }
    await engine.stop(id);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#stack.disposeAsync();
  }
}

async function listen(recording: ReadableStream<Uint8Array>, check: SampleCheck): Promise<void> {
  let held = new Uint8Array(0);
  for await (const chunk of recording) {
    const bytes = new Uint8Array(held.length + chunk.length);
    bytes.set(held);
    bytes.set(chunk, held.length);
    check.inspect(new Float32Array(bytes.buffer, 0, bytes.length >> 2));
    held = bytes.subarray(bytes.length & ~3);
  }
}

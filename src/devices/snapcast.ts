import { JobQueue } from "../support/job_queue.ts";
import { messageOf } from "../api/error.ts";
import { quote } from "../support/text.ts";
import { writeAll } from "../support/write_all.ts";
import { CLOCK_SINK_RATE, type Outlet } from "./clock_sink.ts";

const DEFAULT_PORT = 4953;
const RETRY_MS = 1000;
/** Two seconds of sound. The connection is dropped if the server falls this far behind. */
const MAX_WAITING_BYTES = 2 * 4 * CLOCK_SINK_RATE;

/** Parses `host` or `host:port`. Returns null for anything else. */
export function parseAddress(address: string): { hostname: string; port: number } | null {
  const url = URL.parse(`tcp://${address}`);
  if (!url?.hostname || url.host.toLowerCase() !== address.toLowerCase()) return null;
  return { hostname: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || DEFAULT_PORT) };
}

/** Sends the mix to a snapserver's TCP source, and reconnects whenever the connection is lost. */
export class SnapcastOutlet implements Outlet {
  problem: string | null = null;
  #link: { connection: Promise<Deno.Conn>; writes: JobQueue; waiting: number } | null = null;
  #retryAt = 0;

  constructor(readonly address: string) {}

  write(floats: Float32Array): void {
    if (!this.#link && performance.now() < this.#retryAt) return;
    const link = this.#link ??= {
      connection: Deno.connect(parseAddress(this.address)!),
      writes: new JobQueue(),
      waiting: 0,
    };
    const samples = new Int16Array(floats.length);
    for (let i = 0; i < floats.length; i++) {
      samples[i] = Math.max(-32768, Math.min(32767, Math.round(32768 * floats[i]!)));
    }
    if ((link.waiting += samples.byteLength) > MAX_WAITING_BYTES) {
      return this.#drop("it is not taking the sound");
    }
    link.writes.run(async () => {
      await writeAll(await link.connection, new Uint8Array(samples.buffer));
      link.waiting -= samples.byteLength;
      this.problem = null;
    }).catch((error) => this.#link === link && this.#drop(messageOf(error)));
  }

  close(): void {
    this.#link?.connection.then((connection) => connection.close()).catch(() => {});
    this.#link = null;
  }

  #drop(cause: string): void {
    this.close();
    this.#retryAt = performance.now() + RETRY_MS;
    this.problem ??= `Snapcast at ${
      quote(this.address)
    } cannot be reached (${cause}). Sonal keeps trying.`;
  }
}

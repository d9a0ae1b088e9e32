import { run, sleep } from "../lib/processes.ts";

const BYTES_PER_SECOND = 16_000;
/** Icecast sends about this much at once to a new listener. */
const BURST_SECONDS = 2;
const TITLE_INTERVAL = 8000;

/** A live MP3 station of noise on this machine, which can be made to misbehave. */
export class Station implements AsyncDisposable {
  /** While it is `"down"` it refuses listeners, and while `"stalled"` it keeps them and sends nothing. */
  state: "up" | "down" | "stalled" = "up";
  readonly #stop = new AbortController();
  readonly #server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, signal: this.#stop.signal, onListen() {} },
    () =>
      this.state === "down"
        ? new Response(null, { status: 503 })
        : new Response(ReadableStream.from(this.#broadcast()), {
          headers: { "icy-name": "Night", "icy-metaint": String(TITLE_INTERVAL) },
        }),
  );

  private constructor(readonly sound: Uint8Array) {}

  static async start(folder: string): Promise<Station> {
    const path = `${folder}/station.mp3`;
    const encoding = ["-b:a", "128k", "-write_xing", "0", "-id3v2_version", "0"];
    await run([
      "ffmpeg",
      "-v",
      "error",
      "-f",
      "lavfi",
      "-i",
      "anoisesrc=r=48000:a=0.2:d=60",
      ...encoding,
      path,
    ]);
    return new Station(await Deno.readFile(path));
  }

  get url(): string {
    return `http://127.0.0.1:${this.#server.addr.port}/night`;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.state = "down";
    this.#stop.abort();
    await this.#server.finished;
  }

  async *#broadcast(): AsyncGenerator<Uint8Array> {
    const step = TITLE_INTERVAL / BYTES_PER_SECOND;
    for (let time = performance.now() / 1000 - BURST_SECONDS; this.state !== "down"; time += step) {
      await sleep(Math.max(0, time - performance.now() / 1000));
      if (this.state === "stalled") continue;
      const piece = Math.round(time / step) % Math.floor(this.sound.length / TITLE_INTERVAL);
      yield this.sound.subarray(piece * TITLE_INTERVAL, (piece + 1) * TITLE_INTERVAL);
      yield new TextEncoder().encode(
        `\x02StreamTitle='${Math.floor(time / 20)}';`.padEnd(33, "\0"),
      );
    }
  }
}

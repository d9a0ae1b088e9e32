import type { BackendCommands, BackendEvent } from "../../api/backend.ts";
import { failure, toEngineError } from "../../api/error.ts";
import type { Source } from "../../api/sources.ts";
import { SourceStreams } from "../../sources/source_streams.ts";
import type { RuntimeEvent } from "../wire/protocol.ts";
import type { Connection } from "./connection.ts";
import type { Dialect } from "./dialect.ts";

/** In base64, well under the longest line. A whole number of samples. */
const PART_BYTES = 1 << 20;
/** These may wait for a download. */
const SLOW: (keyof BackendCommands)[] = ["play", "preload_model", "install_decoder"];

/** For Sonal's own runtime, which takes every command as it is. */
export class SonalDialect implements Dialect {
  readonly #streams = new SourceStreams();
  /** For each stream, the rest of a chunk that was too large for one line. */
  readonly #feeds = new Map<string, { rest: Uint8Array; isPcm: boolean }>();

  constructor(readonly connection: Connection, readonly emit: (event: BackendEvent) => void) {}

  run(method: keyof BackendCommands, args: unknown[]): Promise<unknown> {
    if (method === "play") {
      args = args.with(1, this.#sendable(args[0] as string, args[1] as Source));
    }
    const timeoutMs = SLOW.includes(method) ? Infinity : undefined;
    return this.connection.request("sonal.call", { method, args: { ...args } }, timeoutMs);
  }

  receive({ event, data: { handle, state, ...data } }: RuntimeEvent): void {
    if (event === "sonal.pull") void this.#feed(handle as string);
    else this.emit({ event, data, state } as BackendEvent);
  }

  playbackOf(handle: unknown): string {
    return handle as string;
  }

  forget(id: string): void {
    this.#streams.cancel(id);
    this.#feeds.delete(id);
  }

  #sendable(handle: string, source: Source): object {
    if ("stream" in source) {
      this.#feeds.set(handle, { rest: new Uint8Array(0), isPcm: source.kind === "pcm" });
    }
    if (source.kind !== "memory") return this.#streams.keep(handle, source);
    const bytes = source.data as Uint8Array;
    for (let at = 0; at < bytes.length; at += PART_BYTES) {
      this.#tell("sonal.upload", { handle, data: bytes.subarray(at, at + PART_BYTES).toBase64() });
    }
    return { kind: "memory" };
  }

  async #feed(handle: string): Promise<void> {
    const feed = this.#feeds.get(handle);
    try {
      while (feed?.rest.length === 0) {
        const chunk = await this.#streams.pull(handle);
        if (!chunk) break;
        if (feed.isPcm && !(chunk instanceof Float32Array)) {
          throw failure(
            "invalid_source",
            "The PCM stream gave a chunk that is not a Float32Array.",
          );
        }
        feed.rest = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      }
      this.#tell("sonal.chunk", {
        handle,
        data: feed?.rest.subarray(0, PART_BYTES).toBase64() || null,
      });
      if (feed) feed.rest = feed.rest.subarray(PART_BYTES);
    } catch (error) {
      this.#tell("sonal.chunk", { handle, error: toEngineError(error).sonic });
    }
  }

  /** If this fails, so does the playback that it is for. */
  #tell(method: string, params: object): void {
    this.connection.request(method, params, Infinity).catch(() => {});
  }
}

import type { BackendCommands, BackendEvent } from "../../api/backend.ts";
import { commandNamed } from "../../api/commands.ts";
import { convolutionsIn } from "../../api/convolutions.ts";
import { failure, toEngineError } from "../../api/error.ts";
import type { EngineTime } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import { concatenate } from "../../sources/decode/bytes/byte_source.ts";
import { SourceStreams } from "../../sources/source_streams.ts";
import { fromBase64, toBase64 } from "../wire/base64.ts";
import { PART_BYTES, type RuntimeEvent } from "../wire/protocol.ts";
import type { ChildConnection } from "./connection.ts";
import type { Dialect } from "./dialect.ts";

/** Drives Sonal's own runtime, which takes every command unchanged. */
export class SonalDialect implements Dialect {
  readonly #streams = new SourceStreams();
  /** For each stream, the rest of a chunk that was too large for one line. */
  readonly #feeds = new Map<string, { rest: Uint8Array; isPcm: boolean }>();

  constructor(readonly connection: ChildConnection, readonly emit: (event: BackendEvent) => void) {}

  run(method: keyof BackendCommands, args: unknown[]): Promise<unknown> {
    const id = args[0] as string, loads = method === "load";
    if (method === "read_sound") return this.#readSound(id);
    if (method === "play" || loads) args = args.with(1, this.#sendable(id, args[1] as Source));
    const slow = loads || commandNamed(method)?.slow || convolutionsIn(method, args).length > 0;
    const timeoutMs = slow ? Infinity : undefined;
    const result = this.connection.request("sonal.call", { method, args: { ...args } }, timeoutMs);
    if (method === "read_capture") {
      return result.then((data) =>
        data ? new Float32Array(fromBase64(data as string).buffer) : null
      );
    }
    return loads ? result.finally(() => this.forget(id)) : result;
  }

  time(): Promise<EngineTime> {
    return this.connection.request("sonal.call", { method: "get_time" });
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

  async #readSound(id: string): Promise<Float32Array> {
    const params = { handle: id, reader: crypto.randomUUID() }, parts: Uint8Array[] = [];
    do {
      // The first part may wait for a restarted child to load the sound again.
      const part = await this.connection.request<string>("sonal.download", params, Infinity);
      parts.push(fromBase64(part));
    } while (parts.at(-1)!.length === PART_BYTES);
    const { buffer, length } = concatenate(parts);
    return new Float32Array(buffer, 0, length >> 2);
  }

  #sendable(handle: string, source: Source): object {
    if ("stream" in source) {
      this.#feeds.set(handle, { rest: new Uint8Array(0), isPcm: source.kind === "pcm" });
    }
    if (!("data" in source)) return this.#streams.keep(handle, source);
    const { data, ...rest } = source, { buffer, byteOffset, byteLength } = data as ArrayBufferView;
    const bytes = new Uint8Array(buffer, byteOffset, byteLength);
    for (let at = 0; at < bytes.length; at += PART_BYTES) {
      this.#tell("sonal.upload", { handle, data: toBase64(bytes.subarray(at, at + PART_BYTES)) });
    }
    return rest;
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
        data: feed && toBase64(feed.rest.subarray(0, PART_BYTES)) || null,
      });
      if (feed) feed.rest = feed.rest.subarray(PART_BYTES);
    } catch (error) {
      this.#tell("sonal.chunk", { handle, error: toEngineError(error).sonic });
    }
  }

  /** Sends a request and ignores its failure, which the playback that it is for will report. */
  #tell(method: string, params: object): void {
    this.connection.request(method, params, Infinity).catch(() => {});
  }
}

import type { AudioBackend, BackendCommands, BackendEvent } from "../../api/backend.ts";
import { type CommandName, COMMANDS } from "../../api/commands.ts";
import { errorFrom, failure } from "../../api/error.ts";
import { refuseModules } from "../../api/local_only.ts";
import { captureOptions, voiceLimit } from "../../api/schemas.ts";
import { type Batch, forEachInBatch, runPosted } from "../../backends/posting.ts";
import { checkerOf, validate, validateValue } from "../../engine/validate.ts";
import { concatenate } from "../../sources/decode/bytes/byte_source.ts";
import { checkSound } from "../../sources/generate/sounds.ts";
import { remoteStream } from "../../sources/source_streams.ts";
import { quote } from "../../support/text.ts";
import { PART_BYTES } from "./protocol.ts";

type Params = Record<string, unknown>;

/** The runtime's side of the extension that `protocol.ts` describes. */
export class Extension {
  readonly #uploads = new Map<unknown, Uint8Array[]>();
  /** The bytes that each reader of a loaded sound has yet to be given. */
  readonly #downloads = new Map<unknown, Uint8Array>();
  readonly #pulls = new Map<unknown, PromiseWithResolvers<Uint8Array<ArrayBuffer> | null>>();

  readonly methods: Record<string, (params: Params) => unknown> = {
    "sonal.call": (params) => this.call(params),
    "sonal.upload": (params) => this.upload(params),
    "sonal.download": (params) => this.download(params),
    "sonal.chunk": (params) => this.chunk(params),
  };

  constructor(
    readonly backend: AudioBackend,
    readonly send: (message: object) => void,
    readonly options: { runsModules?: boolean } = {},
  ) {
    backend.subscribe((event) => this.#forward(event));
  }

  /** Keeps samples for `reader` to download. */
  offer(reader: unknown, { buffer, byteOffset, byteLength }: Float32Array): void {
    this.#downloads.set(reader, new Uint8Array(buffer, byteOffset, byteLength));
  }

  upload({ handle, data }: Params): void {
    this.#uploads.set(handle, [
      ...this.#uploads.get(handle) ?? [],
      Uint8Array.fromBase64(String(data)),
    ]);
  }

  async download({ handle, reader }: Params): Promise<string> {
    const rest = this.#downloads.get(reader) ??
      new Uint8Array((await this.backend.call("read_sound", String(handle))).buffer);
    if (rest.length < PART_BYTES) this.#downloads.delete(reader);
    else this.#downloads.set(reader, rest.subarray(PART_BYTES));
    return rest.subarray(0, PART_BYTES).toBase64();
  }

  chunk({ handle, data, error }: Params): void {
    const pull = this.#pulls.get(handle);
    this.#pulls.delete(handle);
    if (error) pull?.reject(errorFrom(error));
    else pull?.resolve(typeof data === "string" ? Uint8Array.fromBase64(data) : null);
  }

  call(params: Params): Promise<unknown> {
    const method = String(params.method);
    const args: unknown[] = Array.from({ ...Object(params.args), length: 5 });
    if (method === "read_capture") return this.#readCapture(String(args[0]));
    if (method === "get_time") {
      return Promise.resolve({
        now_ms: this.backend.now_ms?.(),
        lead_ms: this.backend.lead_ms?.(),
      });
    }
    this.#check(method, args);
    return this.backend.call(method as keyof BackendCommands, ...args as []);
  }

  post(batch: Batch): void {
    const runner = {
      run: (method: keyof BackendCommands, args: unknown[]): unknown => {
        this.#check(method, args);
        const { backend } = this;
        return backend.post ? backend.post(method, args) : backend.call(method, ...args as []);
      },
    };
    const emit = (event: BackendEvent): void => this.#forward(event);
    forEachInBatch(batch, (method, args) => runPosted(runner, method, args, emit));
  }

  /** Checks a command's arguments again, since nothing unchecked may reach native code. */
  #check(method: string, args: unknown[]): void {
    if (!this.options.runsModules) refuseModules(method, args);
    if (method === "play" || method === "load") {
      const source = Object(args[1]);
      if (source.kind === "generator") checkSound(source.sound);
      if (method === "load" || source.kind !== "loaded") {
        [args[1]] = validate("play", this.#revive(args[0], source));
      } else validateValue("play", "limit", voiceLimit.optional(), source.limit);
      if (method === "play") args[2] = checkerOf("play")([args[2] ?? {}], 1)[1];
    } else if (Object.hasOwn(COMMANDS, method)) {
      validate(method as CommandName, ...args);
    } else if (method === "open_capture") {
      validateValue("capture", "options", captureOptions, args[1]);
    } else if (method === "end_tails") {
      validate("stop_all", args[0]);
    } else if (!["watch_devices", "unload", "close_capture", "call_off"].includes(method)) {
      throw failure("method_not_found", `There is no command ${quote(method)}.`);
    }
  }

  async #readCapture(id: string): Promise<string | null> {
    const chunk = await this.backend.call("read_capture", id);
    return chunk && new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength).toBase64();
  }

  #revive(handle: unknown, source: Params): Params {
    const parts = this.#uploads.get(handle) ?? [];
    this.#uploads.delete(handle);
    if (source.kind === "memory") return { ...source, data: concatenate(parts) };
    if (source.kind === "samples") {
      const { buffer, length } = concatenate(parts);
      return { ...source, data: new Float32Array(buffer, 0, length >> 2) };
    }
    if (source.stream !== null) return source;
    const stream = remoteStream(async () => {
      const pull = Promise.withResolvers<Uint8Array<ArrayBuffer> | null>();
      this.#pulls.set(handle, pull);
      this.send({ event: "sonal.pull", data: { handle } });
      const bytes = await pull.promise;
      return bytes && source.kind === "pcm" ? new Float32Array(bytes.buffer) : bytes;
    }, () => this.chunk({ handle }));
    return { ...source, stream };
  }

  #forward({ event, data, state }: BackendEvent): void {
    const handle = "playback_id" in data ? data.playback_id : undefined;
    this.send({ event, data: { ...data, handle, state } });
  }
}

import type { BackendEvent } from "../../api/backend.ts";
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { Source } from "../../api/sources.ts";
import type { Repairs } from "../../dsp/repairs.ts";
import { pullFrom } from "../../support/threads/puller.ts";
import { type ByteSource, memoryBytes } from "../decode/bytes/byte_source.ts";
import { fileBytes } from "../decode/bytes/file_bytes.ts";
import { StreamBytes } from "../decode/bytes/stream_bytes.ts";
import { openDiscImage } from "../decode/disc_image.ts";
import { checkFormat, foldDown, sanitised } from "../decode/fold_down.ts";
import { openIfGrowing } from "../decode/growing_file.ts";
import { fileFailure, locate, spanOf } from "../decode/locate.ts";
import { openBytes } from "../decode/open_bytes.ts";
import {
  type Decode,
  loadLate,
  type OpenContext,
  type PcmSource,
  seekByRestarting,
} from "../decode/pcm_source.ts";
import { pcmStream } from "../decode/pcm_stream.ts";
import { UserDecoders } from "../decode/user_decoders.ts";
import { openOscillator } from "../generate/oscillator.ts";
import type { Speech, SpeechRequest } from "../speech/speech.ts";
import { type Clip, clipSource, decodeClip, readWhole, type Streamed } from "./clip.ts";
import { ClipCache, isClip } from "./clip_cache.ts";
import { excerptOf } from "./excerpt.ts";

/** The modules that are imported on demand, because playing a local file needs none of them. */
const LATE_CODE = {
  speech: () => import("../speech/speech.ts"),
  network: () => import("../network/programme.ts"),
  generators: () => import("../generate/open_generator.ts"),
};

/**
 * Imports all the on-demand modules. Call this while nothing plays, because an import can block the
 * thread for longer than a device's lead. A failure is ignored here, and reported by the sound that
 * needs the module.
 */
export function loadLateCode(): Promise<unknown> {
  return Promise.allSettled(Object.values(LATE_CODE).map((load) => load()));
}

/** A memory source larger than this is too long to be a clip, so it is not hashed for the cache. */
const MAX_HASHED = 16 << 20;

/**
 * Whether a file is old enough to cache. File times are coarse, so a file that changed a moment ago
 * could change again and keep the same times.
 */
function hasSettled({ mtime, ctime }: Deno.FileInfo): boolean {
  const [modified, changed] = [Number(mtime), Number(ctime ?? mtime)];
  // `ctime` comes in whole seconds. `mtime` is finer, but tells nothing if it has been set back.
  const precise = modified % 1000 !== 0 && Math.abs(modified - changed) < 1000;
  return Math.abs(Date.now() - (precise ? modified : changed)) > (precise ? 20 : 2000);
}

/** Opens sources of every kind, and caches the short ones as clips. */
export class SoundLibrary {
  readonly decoders = new UserDecoders();
  readonly cache = new ClipCache(LIMITS.cache_bytes);

  #speech: Promise<Speech> | null = null;

  constructor(
    readonly timeoutMs: number,
    readonly speakers: string,
    readonly emit: (event: BackendEvent) => void,
    readonly repairs?: Repairs,
  ) {}

  speech(): Promise<Speech> {
    return this.#speech ??= LATE_CODE.speech().then(({ Speech }) =>
      new Speech(this.timeoutMs, this.emit)
    );
  }

  async dispose(): Promise<void> {
    this.cache.clear();
    await (await this.#speech)?.dispose();
  }

  async open(source: Source, context: SpeechRequest): Promise<Clip | Streamed> {
    let sound: Clip | Streamed;
    const repaired = (samples: number): void => this.repairs?.note(samples, context.name);
    try {
      sound = await this.#open(source, { ...context, repaired });
    } catch (error) {
      throw fileFailure(error, context.name);
    }
    if (isClip(sound)) sound.warnings.forEach(context.warn);
    return sound;
  }

  async #open(source: Source, context: SpeechRequest): Promise<Clip | Streamed> {
    switch (source.kind) {
      case "synthesis":
        return { source: await (await this.speech()).open(source, context), seekable: false };
      case "generator": {
        const { openGenerator } = await LATE_CODE.generators();
        return { source: openGenerator(source), seekable: true };
      }
      case "oscillator":
        return { source: openOscillator(source), seekable: true };
      case "pcm": {
        const stream = pcmStream(pullFrom(source.stream), source.sample_rate, source.channels);
        return { source: foldDown(sanitised(stream, context), this.speakers), seekable: false };
      }
      case "samples": {
        const { data: samples, sample_rate: sampleRate, channels } = source;
        const raw = clipSource({ samples, sampleRate, channels, details: {}, warnings: [] });
        return readWhole(foldDown(sanitised(raw, context), this.speakers), () => {});
      }
      case "capture":
        throw failure(
          "invalid_source",
          "An input never ends, so it cannot be loaded. Give it to play.",
        );
      case "stream":
        return this.#decode(new StreamBytes(pullFrom(source.stream)), context);
      case "memory":
        return this.#openMemory(source.data as Uint8Array<ArrayBuffer>, context);
      case "asset": {
        const location = locate(source.asset_ref);
        const span = spanOf(source.asset_ref);
        const sound = "url" in location
          ? await this.#openUrls([location.url], context)
          : await this.#openPath(location.path, context, span?.fields.get("CD"));
        return span ? excerptOf(sound, span, context.name) : sound;
      }
      case "station":
        return this.#openUrls(source.urls, context);
    }
  }

  async #openMemory(data: Uint8Array<ArrayBuffer>, context: OpenContext): Promise<Clip | Streamed> {
    const load = (): Promise<Clip | Streamed> => this.#decode(memoryBytes(data), context);
    if (data.length > MAX_HASHED) return load();
    return this.cache.get(
      new Uint8Array(await crypto.subtle.digest("SHA-256", data)).join(),
      true,
      load,
    );
  }

  async #openPath(
    path: string,
    context: SpeechRequest,
    imageOrder?: string,
  ): Promise<Clip | Streamed> {
    const file = await Deno.stat(path);
    if (file.isDirectory) {
      throw failure("invalid_source", `${context.name} is a folder, not an audio file.`);
    }
    if (!file.isFile) {
      return this.#decode(new StreamBytes(pullFrom((await Deno.open(path)).readable)), context);
    }
    const image = (imageOrder === "little" || imageOrder === "big") &&
      await openDiscImage(await fileBytes(path, file.size), imageOrder);
    if (image) return { source: image, seekable: true };
    const growing = context.listening && !context.loops &&
      await openIfGrowing(
        path,
        file,
        { ...context, speakers: this.speakers },
        this.#decodeStreamed,
      );
    if (growing) return { source: growing, seekable: growing.seek !== undefined };
    const key = [path, file.dev, file.ino, file.size, Number(file.mtime), Number(file.ctime)].join(
      "\0",
    );
    return this.cache.get(
      key,
      hasSettled(file),
      async () => this.#decode(await fileBytes(path, file.size), context),
    );
  }

  readonly #decodeStreamed: Decode = async (bytes, context) =>
    (await this.#decode(bytes, context, false) as Streamed).source;

  async #openUrls(urls: readonly string[], context: OpenContext): Promise<Streamed> {
    const { openProgramme } = await loadLate(context, LATE_CODE.network);
    const network = { ...context, speakers: this.speakers, timeoutMs: this.timeoutMs };
    const start = (): Promise<PcmSource> => openProgramme(urls, network, this.#decodeStreamed);
    const source = await start();
    return source.seek
      ? { source, seekable: true }
      : { source: seekByRestarting(source, start), seekable: false };
  }

  async #decode(bytes: ByteSource, context: OpenContext, mayKeep = true): Promise<Clip | Streamed> {
    const abort = (): void => bytes.close();
    context.signal.addEventListener("abort", abort);
    // Warnings are held back here. A clip stores them for each of its playbacks, and a streamed
    // sound passes them on below.
    const warnings: string[] = [];
    let warn = (message: string): void => void warnings.push(message);
    const own: OpenContext = {
      ...context,
      speakers: this.speakers,
      warn: (message) => warn(message),
    };
    let source: PcmSource | undefined;
    try {
      context.signal.throwIfAborted();
      const opened = await this.decoders.open(
        bytes,
        own,
        () => openBytes(bytes, own),
      );
      source = opened.source;
      checkFormat(source, context.name);
      source = foldDown(sanitised(source, context), this.speakers);
      if (bytes instanceof StreamBytes) bytes.forgetHeaders();
      // A user's decoder is always streamed, because it may fail partway and the sound before that
      // should be heard.
      const clip = opened.isBuiltIn && mayKeep ? await decodeClip(source, warnings) : null;
      context.signal.throwIfAborted();
      if (clip) {
        await source.close();
        return clip;
      }
      warnings.forEach(warn = context.warn);
      return { source, seekable: source.seek !== undefined };
    } catch (error) {
      bytes.close();
      await source?.close();
      throw error;
    } finally {
      context.signal.removeEventListener("abort", abort);
    }
  }
}

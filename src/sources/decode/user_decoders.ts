import { failure, messageOf, SonicEngineError, toEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { printable, quote } from "../../support/text.ts";
import { unlessAborted } from "../../support/unless_aborted.ts";
import { type ByteSource, readBytes } from "./bytes/byte_source.ts";
import type { DecodedSound, Decoder, DecoderResult } from "./decoder.ts";
import { type OpenContext, type PcmSource, seekByRestarting } from "./pcm_source.ts";

const MAX_CLOSE_MS = 2000;

async function offer(decoder: Decoder, bytes: ByteSource): Promise<Awaited<DecoderResult>> {
  if (bytes.access === "memory") return await decoder.open_memory?.(bytes.data) ?? null;
  if (bytes.access !== "disk") return null;
  if (decoder.open_path) return await decoder.open_path(bytes.path);
  if (bytes.size! > LIMITS.decoder_bytes) return null;
  return await decoder.open_memory!((await readBytes(bytes, 0, bytes.size!)).slice());
}

/**
 * Wraps a user's decoded sound as a source. Its results are checked, and a call that never returns
 * can be aborted.
 */
function adapt(
  sound: DecodedSound,
  blame: (error: unknown) => Error,
  playing: AbortSignal,
): PcmSource {
  const guarded = async <Result>(
    call: () => Result,
    signal = playing,
  ): Promise<Awaited<Result>> => {
    try {
      return await unlessAborted(call(), signal);
    } catch (error) {
      throw blame(error);
    }
  };
  const { channels } = sound;
  let sinceYield = performance.now();
  const source: PcmSource = {
    sampleRate: sound.sample_rate,
    channels,
    frames: Number.isSafeInteger(sound.frames) && sound.frames! > 0 ? sound.frames! : null,
    details: {},
    pace: "local",
    read: (into) =>
      guarded(async () => {
        // Yield now and then, or a decoder that never waits would keep the graph from mixing.
        if (performance.now() - sinceYield > 4) {
          await new Promise((resolve) => setTimeout(resolve));
          sinceYield = performance.now();
        }
        const frames = await sound.decode(into);
        if (
          Number.isInteger(frames) && frames >= 0 && frames * channels <= into.length
        ) return frames;
        throw new RangeError(`decode returned ${quote(frames)}, not a count of frames that fit`);
      }),
    seek: sound.seek && ((frame) => guarded(() => sound.seek!(frame))),
    close: () => guarded(() => sound.close?.(), AbortSignal.timeout(MAX_CLOSE_MS)),
  };
  if (source.seek || !sound.rewind) return source;
  return seekByRestarting(source, () => guarded(() => sound.rewind!()).then(() => source));
}

/** The decoders that users have installed, by priority. Lower goes first; the built-ins are 0. */
export class UserDecoders {
  readonly #installed = new Map<number, { decoder: Decoder; url: string }>();

  async install(priority: number, url: string): Promise<void> {
    let decoder: Decoder | undefined;
    try {
      decoder = (await import(url)).default;
    } catch (error) {
      throw toEngineError(error, "invalid_params", `Could not load the decoder ${quote(url)}`);
    }
    if (typeof (decoder?.open_path ?? decoder?.open_memory) !== "function") {
      throw failure(
        "invalid_params",
        `${quote(url)} needs a default export with open_path or open_memory.`,
      );
    }
    this.#installed.set(priority, { decoder: decoder!, url });
  }

  /** Removes the decoder at `priority`, and returns whether there was one. */
  remove(priority: number): boolean {
    return this.#installed.delete(priority);
  }

  /** Offers `bytes` to each decoder in order of priority, with `builtIn` at priority 0. */
  async open(
    bytes: ByteSource,
    context: OpenContext,
    builtIn: () => Promise<PcmSource>,
  ): Promise<{ source: PcmSource; isBuiltIn: boolean }> {
    const installed = new Map(this.#installed);
    const thrown: Error[] = [];
    let refusal: unknown;
    for (const priority of [0, ...installed.keys()].sort((a, b) => a - b)) {
      const entry = installed.get(priority);
      const blame = (error: unknown): Error =>
        failure(
          "invalid_source",
          `The decoder ${quote(entry?.url)} failed on ${context.name}: ${
            printable(messageOf(error))
          }`,
        );
      const offered = entry && offer(entry.decoder, bytes);
      try {
        const sound = await unlessAborted(offered, context.signal);
        if (entry && !sound) continue;
        const source = sound ? adapt(sound, blame, context.signal) : await builtIn();
        if (sound) bytes.close();
        for (const error of thrown) context.warn(error.message);
        return { source, isBuiltIn: !sound };
      } catch (error) {
        if (context.signal.aborted) {
          offered?.then((late) => late?.close?.()).catch(() => {});
          throw error;
        }
        if (entry) thrown.push(blame(error));
        else refusal = error;
        if (!entry && !(error instanceof SonicEngineError)) break;
      }
    }
    throw thrown[0] ?? refusal;
  }
}

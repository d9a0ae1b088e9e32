import { installHint } from "../../../../ffi/install_hint.ts";
import { failure } from "../../../api/error.ts";
import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { unsigned } from "../inspect/binary.ts";
import { CONTAINERS, layoutOf, readChunks } from "../inspect/chunks.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { detailsOfTags } from "../inspect/vorbis_comment.ts";
import { discard, type OpenContext, type PcmSource } from "../pcm_source.ts";
import { truncationWarning } from "../sndfile/sndfile_source.ts";
import { FfmpegRun, opensItself } from "./ffmpeg_run.ts";
import { withoutPadding } from "./padding.ts";

/** How to get ffmpeg on this system. */
export function ffmpegHint(): string {
  const windows = "Install it with: winget install ffmpeg";
  return installHint({
    apt: "ffmpeg",
    dnf: "ffmpeg-free",
    pacman: "ffmpeg",
    brew: "ffmpeg",
    windows,
  });
}

/** A codec needs a run-up to be exact, and near the start, decoding is as quick as seeking. */
const RUN_UP_SECONDS = 1;
const DECODED_SECONDS = 10;
const SLACK_SECONDS = 0.1;

/** Decodes `bytes` with ffmpeg. The source owns them, unless this throws. */
export async function openFfmpeg(
  bytes: ByteSource,
  inspection: Inspection,
  timeoutMs: number,
  context: OpenContext,
): Promise<PcmSource> {
  const { name } = context;
  let run: FfmpegRun | undefined;
  let offset = 0;
  let position = 0;
  let closed = false;

  async function start(
    fromSeconds: number,
  ): Promise<{ format: Uint8Array; layout: string | null } | null> {
    await run?.kill();
    if (closed) return null;
    run = new FfmpegRun(bytes, inspection, fromSeconds, timeoutMs);
    const chunks = await readChunks(run.output, 0, CONTAINERS.get("RIFF")!);
    const format = chunks.headers.get("fmt ")?.bytes;
    offset = chunks.samples?.offset ?? Infinity;
    return format && chunks.samples ? { format, layout: layoutOf(chunks, "little") } : null;
  }

  async function stop(): Promise<void> {
    closed = true;
    context.signal.removeEventListener("abort", stop);
    await run?.kill();
  }

  context.signal.throwIfAborted();
  context.signal.addEventListener("abort", stop);
  const header = await start(0).catch(async (error) => {
    await stop();
    throw error;
  });
  if (!header || !run) {
    await run?.status();
    await stop();
    const problem = run?.log.silent
      ? "has no sound in it"
      : "could not be decoded: it is damaged, or not audio";
    throw run?.inputFailure ?? failure("unsupported_format", `${name} ${problem}.`);
  }
  await run.log.described;
  if (opensItself(bytes)) bytes.close();

  const channels = unsigned(header.format, 2, 2, "little");
  const sampleRate = unsigned(header.format, 4, 4, "little");
  const frameBytes = 4 * channels;
  const seconds = inspection.paddedAfterSeconds ?? run.log.seconds;

  async function read(into: Float32Array): Promise<number> {
    const current = run!;
    let data = await current.output.read(offset, Math.floor(into.length / channels) * frameBytes);
    if (data.length < frameBytes) data = await readBytes(current.output, offset, frameBytes);
    const frames = Math.floor(data.length / frameBytes);
    new Uint8Array(into.buffer, into.byteOffset).set(data.subarray(0, frames * frameBytes));
    offset += frames * frameBytes;
    position += frames;
    if (frames > 0 || closed) return frames;

    const status = await current.status();
    if (current.inputFailure) throw current.inputFailure;
    if (status.signal && !closed) throw new Error(`ffmpeg was ended by ${status.signal}`);
    // Tags after the sound draw complaints too, and some cuts draw none, so the length has a say.
    const short = position / sampleRate < (seconds ?? Infinity) - SLACK_SECONDS;
    const complained = current.log.damaged || !status.success;
    if (short && (complained || inspection.paddedAfterSeconds)) {
      context.warn(truncationWarning(name));
    }
    return 0;
  }

  async function seek(frame: number): Promise<void> {
    const jumps = opensItself(bytes) && frame > DECODED_SECONDS * sampleRate;
    const fromSeconds = jumps ? Math.floor(frame / sampleRate) - RUN_UP_SECONDS : 0;
    await start(fromSeconds);
    position = fromSeconds * sampleRate;
    await discard({ channels, read }, frame - fromSeconds * sampleRate);
  }

  const source: PcmSource = {
    sampleRate,
    channels,
    frames: seconds ? Math.round(seconds * sampleRate) : null,
    details: { ...detailsOfTags(run.log.tags), layout: header.layout },
    pace: isLocal(bytes) ? "local" : "network",
    read,
    seek: bytes.access === "stream" ? undefined : seek,
    close() {
      bytes.close();
      return stop();
    },
  };
  return inspection.paddedAfterSeconds ? withoutPadding(source, source.frames!) : source;
}

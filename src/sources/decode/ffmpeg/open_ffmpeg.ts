import { installHint } from "../../../support/install_hint.ts";
import { failure } from "../../../api/error.ts";
import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { AMBISONIC } from "../fold_down.ts";
import { unsigned } from "../inspect/binary.ts";
import { CONTAINERS, layoutOf, readChunks } from "../inspect/chunks.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { findRun } from "../inspect/mpeg.ts";
import { detailsOfTags } from "../inspect/vorbis_comment.ts";
import { joinedRate } from "../joined.ts";
import { discard, type OpenContext, type PcmSource } from "../pcm_source.ts";
import { truncationWarning } from "../sndfile/sndfile_source.ts";
import { ByteServer } from "./byte_server.ts";
import { type FfmpegJob, FfmpegRun, opensItself } from "./ffmpeg_run.ts";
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

/**
 * A seek starts this much early, because a codec needs a run-up to be exact. Within the first
 * `DECODED_SECONDS`, decoding is as quick as seeking.
 */
const RUN_UP_SECONDS = 1;
const DECODED_SECONDS = 10;
const SLACK_SECONDS = 0.1;
/**
 * ffmpeg's seek lands wrongly past a change of format, so a file whose format can change is decoded
 * to any target within this time.
 */
const DECODED_IF_CHANGEABLE_SECONDS = 120;

interface Format {
  channels: number;
  sampleRate: number;
  layout: string | null;
}

async function canJump(
  bytes: ByteSource,
  inspection: Inspection,
  seconds: number,
): Promise<boolean> {
  if (seconds <= (inspection.changeable ? DECODED_IF_CHANGEABLE_SECONDS : DECODED_SECONDS)) {
    return false;
  }
  const run = inspection.format === "AAC" && isLocal(bytes) &&
    await findRun(bytes, inspection.start);
  if (!run) return true;
  await run.reach(seconds * run.first.sampleRate);
  return !run.complete;
}

/**
 * The filter that makes mono or stereo into stereo. ffmpeg's own conversion would lower mono by 3
 * dB. Channels that the input lacks are ignored.
 */
const TO_STEREO = "pan=stereo|FL=FL+FC+0.707*BL+0.707*SL|FR=FR+FC+0.707*BR+0.707*SR";

/** Decodes `bytes` with ffmpeg. The source owns them, unless this throws. */
export async function openFfmpeg(
  bytes: ByteSource,
  inspection: Inspection,
  context: OpenContext,
): Promise<PcmSource> {
  const { name } = context;
  context.signal.throwIfAborted();
  const server = bytes.access === "ranges" ? ByteServer.start(bytes) : null;
  const job: FfmpegJob = { bytes, inspection, localUrl: server?.url };
  let run: FfmpegRun | undefined;
  let offset = 0;
  let position = 0;
  let closed = false;

  async function start(fromSeconds: number): Promise<Format | null> {
    await run?.kill();
    if (closed) return null;
    run = new FfmpegRun(job, fromSeconds);
    const chunks = await readChunks(run.output, 0, CONTAINERS.get("RIFF")!);
    const format = chunks.headers.get("fmt ")?.bytes;
    offset = chunks.samples?.offset ?? Infinity;
    if (!format || !chunks.samples) return null;
    await run.log.described;
    return {
      channels: unsigned(format, 2, 2, "little"),
      sampleRate: unsigned(format, 4, 4, "little"),
      layout: run.log.ambisonic ? AMBISONIC : layoutOf(chunks, "little"),
    };
  }

  /**
   * Starts ffmpeg, widening the output if the input's format can change. ffmpeg converts everything
   * to the first format that it meets, which may be mono or at a low rate.
   */
  async function startWidened(): Promise<Format | null> {
    let first = await start(0);
    // Which track is the default is known only once ffmpeg has described them.
    if ((job.track = run?.log.defaultTrack ?? 0) > 0) first = await start(0);
    if (!first || !inspection.changeable || first.layout === AMBISONIC) return first;
    const sampleRate = await joinedRate({ ...first, pace: "network" }, context);
    const spread = first.channels <= 2 ? TO_STEREO : null;
    if (!spread && sampleRate === first.sampleRate) return first;
    job.filter = `${spread ?? "anull"},aresample=${sampleRate}`;
    return await start(0);
  }

  async function stop(): Promise<void> {
    closed = true;
    context.signal.removeEventListener("abort", stop);
    await run?.kill();
    if (server) bytes.close();
    await server?.close();
  }

  context.signal.addEventListener("abort", stop);
  const header = await startWidened().catch(async (error) => {
    await stop();
    throw error;
  });
  if (!header || !run) {
    await run?.status();
    await stop();
    const problem = run?.log.silent
      ? "has no sound in it"
      : "could not be decoded: it is damaged, or not audio";
    throw run?.inputFailure ?? server?.failure ??
      failure("unsupported_format", `${name} ${problem}.`);
  }
  if (bytes.access === "disk" && inspection.format !== "AAC") bytes.close();

  const { channels, sampleRate } = header;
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
    if (current.inputFailure ?? server?.failure) throw current.inputFailure ?? server?.failure;
    if (status.signal && !closed) throw new Error(`ffmpeg was ended by ${status.signal}`);
    // Tags after the sound also make ffmpeg complain, and some truncated files do not, so the
    // decoded length is checked too.
    const short = position / sampleRate < (seconds ?? Infinity) - SLACK_SECONDS;
    const complained = current.log.damaged || !status.success;
    if (short && (complained || inspection.paddedAfterSeconds)) {
      context.warn(truncationWarning(name));
    }
    return 0;
  }

  async function seek(frame: number): Promise<void> {
    const jumps = opensItself(job) && await canJump(bytes, inspection, frame / sampleRate);
    const fromSeconds = jumps ? Math.floor(frame / sampleRate) - RUN_UP_SECONDS : 0;
    await start(fromSeconds);
    position = fromSeconds * sampleRate;
    await discard({ channels, read }, frame - fromSeconds * sampleRate);
  }

  const source: PcmSource = {
    sampleRate,
    channels,
    frames: seconds ? Math.round(seconds * sampleRate) : null,
    details: { ...detailsOfTags(run.log.tags, sampleRate), layout: header.layout },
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

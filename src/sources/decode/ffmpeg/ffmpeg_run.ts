import { pullFrom } from "../../../support/threads/puller.ts";
import type { ByteSource } from "../bytes/byte_source.ts";
import { StreamBytes } from "../bytes/stream_bytes.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { FfmpegLog } from "./ffmpeg_log.ts";

/**
 * The demuxers that ffmpeg may use: only formats that hold their own sound. Formats such as `hls`
 * and `concat` would open other files or URLs.
 */
const DEMUXERS =
  "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,iff,loas,matroska,mlp," +
  "mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,ogg,rm,shn,tak,truehd,tta,voc,w64,wav,wv";

/** The input and the filter for an ffmpeg process. */
export interface FfmpegJob {
  bytes: ByteSource;
  inspection: Inspection;
  /** For a download, the URL of the `ByteServer` from which ffmpeg can fetch it by range. */
  localUrl?: string | undefined;
  filter?: string;
  /** The audio track to decode, counted from 0. Default 0. */
  track?: number;
}

/** Whether ffmpeg opens the bytes by itself, and so can seek in them. */
export function opensItself({ bytes, localUrl }: FfmpegJob): boolean {
  return bytes.access === "disk" || localUrl !== undefined;
}

function inputArguments({ bytes, inspection, localUrl }: FfmpegJob): string[] {
  // The `file:` prefix keeps any name from being read as an option or a protocol.
  if (bytes.access === "disk") return ["-protocol_whitelist", "file", "-i", `file:${bytes.path}`];
  // ffmpeg ignores a proxy that is not an http URL, so "none" keeps it from using the environment's
  // proxy.
  if (localUrl) return ["-protocol_whitelist", "http,tcp", "-http_proxy", "none", "-i", localUrl];
  // A file whose index follows its sound needs seeking, so `cache:` spools the pipe to a temporary
  // file.
  return inspection.indexAtEnd
    ? ["-protocol_whitelist", "cache,pipe", "-read_ahead_limit", "-1", "-i", "cache:pipe:0"]
    : [
      "-protocol_whitelist",
      "pipe",
      "-probesize",
      "65536",
      "-analyzeduration",
      "500000",
      "-i",
      "pipe:0",
    ];
}

/** One ffmpeg process, writing a float WAV. If Sonal is killed, the broken pipe ends it. */
export class FfmpegRun {
  readonly output: StreamBytes;
  readonly log: FfmpegLog;
  /** The error that cut ffmpeg's piped input short, if any. */
  inputFailure: unknown = null;
  readonly #child: Deno.ChildProcess;

  constructor(job: FfmpegJob, fromSeconds: number) {
    const { bytes, inspection, filter, track = 0 } = job, piped = !opensItself(job);
    this.#child = new Deno.Command("ffmpeg", {
      args: [
        ...["-nostdin", "-hide_banner", "-nostats", "-loglevel", "level+info"],
        ...["-format_whitelist", DEMUXERS],
        ...(inspection.oversized ? ["-ignore_length", "1"] : []),
        ...(fromSeconds > 0 ? ["-ss", String(fromSeconds)] : []),
        ...inputArguments(job),
        ...(filter ? ["-af", filter] : []),
        ...[
          "-map",
          `0:a:${track}`,
          "-map_metadata",
          "-1",
          "-c:a",
          "pcm_f32le",
          "-f",
          "wav",
          "pipe:1",
        ],
      ],
      stdin: piped ? "piped" : "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.output = new StreamBytes(pullFrom(this.#child.stdout));
    this.output.forgetHeaders();
    this.log = new FfmpegLog(this.#child.stderr, track);
    if (piped) this.#feed(bytes, inspection.format === "AAC" ? inspection.start : 0);
  }

  async #feed(bytes: ByteSource, offset: number): Promise<void> {
    const input = this.#child.stdin.getWriter();
    try {
      for (
        let chunk;
        (chunk = await bytes.read(offset, 65536)).length > 0;
        offset += chunk.length
      ) {
        // A failed write only means that ffmpeg has gone, which its exit status explains.
        if (await input.write(chunk as Uint8Array<ArrayBuffer>).catch(() => true)) break;
      }
    } catch (error) {
      this.inputFailure = error;
    }
    await input.close().catch(() => {});
  }

  /** Waits for ffmpeg to exit, and returns its status. */
  async status(): Promise<Deno.CommandStatus> {
    await this.log.ended;
    return this.#child.status;
  }

  async kill(): Promise<void> {
    try {
      this.#child.kill("SIGKILL");
    } catch { /* It has exited already. */ }
    this.output.close();
    await this.status();
  }
}

import { failure } from "../../api/error.ts";
import { ffmpegHint } from "../../sources/decode/ffmpeg/open_ffmpeg.ts";
import { wavBytes } from "./wav_writer.ts";
import type { Writer } from "./writer.ts";

const QUIET = ["-hide_banner", "-nostats", "-loglevel", "error"];

/** Starts ffmpeg with all three of its streams piped. `job` names what needs it. */
export function spawnFfmpeg(job: string, args: string[]): Deno.ChildProcess {
  try {
    const streams = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
    return new Deno.Command("ffmpeg", { args: [...QUIET, ...args], ...streams }).spawn();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw failure(
      "unsupported_format",
      `${job} needs ffmpeg, which was not found. ${ffmpegHint()}`,
    );
  }
}

/** Waits for ffmpeg to end, and throws what it said if it failed. */
export async function succeeded(child: Deno.ChildProcess): Promise<void> {
  const [log, { success }] = await Promise.all([new Response(child.stderr).text(), child.status]);
  if (!success) throw new Error(`ffmpeg failed: ${log.trim().split("\n").at(-1)}`);
}

/** Encodes speech as a mono stream of AAC, and gives `write` its bytes as they come. */
export function aacEncoder(
  sampleRate: number,
  channels: number,
  write: (bytes: Uint8Array) => void | Promise<void>,
): Writer {
  const child = spawnFfmpeg("AAC", [
    ...["-probesize", "32", "-f", "f32le", "-ar", `${sampleRate}`, "-ac", `${channels}`, "-i", "-"],
    ...[
      "-af",
      "pan=mono|c0=c0",
      "-c:a",
      "aac",
      "-b:a",
      "64k",
      "-flush_packets",
      "1",
      "-f",
      "adts",
      "-",
    ],
  ]);
  const input = child.stdin.getWriter();
  const done = Promise.all([succeeded(child), child.stdout.pipeTo(new WritableStream({ write }))]);
  done.catch(() => {});
  return {
    // A failed write only means that ffmpeg has gone, and `done` says why.
    write: (samples) =>
      input.write(wavBytes(samples, 32) as Uint8Array<ArrayBuffer>).catch(async () =>
        void await done
      ),
    close: () => input.close().catch(() => {}).then(async () => void await done),
  };
}

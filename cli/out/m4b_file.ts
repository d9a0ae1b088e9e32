import { aacEncoder, spawnFfmpeg, succeeded } from "../../src/backends/file/ffmpeg_encoder.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import { OutFile } from "../../src/backends/file/out_file.ts";
import type { Writer } from "../../src/backends/file/writer.ts";
import type { Chapter } from "../../src/sources/decode/chapters/chapter.ts";
import { writeAll } from "../../src/support/write_all.ts";

const escaped = (text: string): string => text.replace(/\p{Cc}/gu, " ").replace(/[=;#\\]/g, "\\$&");

function metadataOf(title: string | undefined, chapters: Chapter[], lengthMs: number): string {
  const sections = chapters.map(({ title, startMs }, i) =>
    `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${i === 0 ? 0 : startMs}\n` +
    `END=${chapters[i + 1]?.startMs ?? Math.round(lengthMs)}\ntitle=${escaped(title)}\n`
  );
  return `;FFMETADATA1\n${title ? `title=${escaped(title)}\n` : ""}${sections.join("")}`;
}

/** Creates an audiobook. `chapters` may be filled in until the file is committed. */
export function createM4b(
  out: OutSettings,
  title: string | undefined,
  chapters: Chapter[],
): Promise<OutFile> {
  const { sampleRate, channels } = out;
  // The chapters are known only at the end, so the sound is encoded first, and then wrapped.
  return OutFile.create(out, async (path): Promise<Writer> => {
    let frames = 0, closing: Promise<void> | undefined;
    const encoder = aacEncoder(sampleRate, channels, (bytes) => writeAll(sound, bytes));
    const sound = await Deno.open(path, { write: true }), wrapped = `${path}.m4b`;
    async function wrap(): Promise<void> {
      const child = spawnFfmpeg("An M4B", [
        ...["-f", "aac", "-i", `file:${path}`, "-f", "ffmetadata", "-i", "-", "-map_metadata", "1"],
        ...["-c", "copy", "-movflags", "+faststart", "-f", "ipod", `file:${wrapped}`],
      ]);
      const text = metadataOf(title, chapters, 1000 * frames / sampleRate);
      const sent = new Blob([text]).stream().pipeTo(child.stdin).catch(() => {});
      await Promise.all([succeeded(child), sent, child.stdout.cancel()]);
      await Deno.rename(wrapped, path);
    }
    return {
      write: (samples) => (frames += samples.length / channels, encoder.write(samples)),
      close: () =>
        closing ??= encoder.close().finally(() => sound.close()).then(wrap)
          .finally(() => Deno.remove(wrapped).catch(() => {})),
    };
  });
}

import { dirname } from "node:path";
import { writeFailure } from "../../src/backends/file/writer.ts";
import { DownloadLog } from "../../src/sources/speech/download_log.ts";
import { createM4b } from "../out/m4b_file.ts";
import { refuseToOverwrite } from "../out/overwrite.ts";
import { openOutput, toFile } from "../out/to_file.ts";
import { captionsOf, type Cue } from "./captions.ts";
import { endOf, startSpeech } from "../session/engine_voice.ts";
import type { SayRequest } from "./request.ts";
import { Script } from "./script.ts";

/** Speaks into a file or a pipe, and gives the exit status. */
export async function renderSpeech(request: SayRequest): Promise<number> {
  const { document: { content, chapters, title }, origin, settings, captions } = request;
  const out = request.out!, script = new Script(content);
  const inputs = origin && origin !== "-" ? [origin] : [];
  for (const path of [out.path, ...captions ? [captions] : []]) {
    await refuseToOverwrite(path, inputs, origin === "-");
  }
  const failed = (error: unknown): Promise<never> => Promise.reject(writeFailure(error, captions!));
  // The captions are written last, so a folder that is missing must be found before the long work.
  if (captions) await Deno.stat(dirname(captions)).catch(failed);
  const cues: Cue[] = [], marks: { title: string; startMs: number }[] = [];
  const open = /\.m4b$/i.test(out.path) ? () => createM4b(out, title, marks) : openOutput;
  return await toFile(out, async (rendering) => {
    const { engine, progress } = rendering, log = new DownloadLog((line) => progress.say(line));
    let latest = { offset: 0, start_ms: 0 };
    engine.on("download_progress", (download) => log.note(download));
    // This listener keeps the engine from printing a failure, which `endOf` throws.
    engine.on("playback_ended", () => {});
    engine.on("synthesis_sentence", (sentence) => {
      const { text, offset, start_ms: startMs } = latest = sentence, next = chapters[marks.length];
      if (captions) cues.push({ text, startMs });
      if (next && next.offset <= offset) marks.push({ title: next.title, startMs });
      script.forget(offset);
    });
    const id = await startSpeech(engine, script.from(0), settings);
    while (await rendering.step()) {
      const msPerCharacter = latest.start_ms / latest.offset;
      const share = rendering.ms / (msPerCharacter * (script.length ?? NaN));
      progress.update(rendering.ms, Number.isFinite(share) ? Math.min(0.99, share) : null);
    }
    await endOf(engine, id);
    if (captions) {
      await Deno.writeTextFile(captions, captionsOf(cues, rendering.ms, /\.vtt$/i.test(captions)))
        .catch(failed);
    }
    return 0;
  }, open);
}

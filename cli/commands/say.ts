import { exists } from "../../src/support/exists.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, type Subcommand, UsageError } from "../flags/arguments.ts";
import { OUT_FLAGS, outSettings } from "../out/settings.ts";
import { numberFlag } from "../flags/values.ts";
import type { SayRequest } from "../say/request.ts";
import { printMessage } from "../terminal/print.ts";

async function pronunciationsOf(
  { repeated }: Arguments,
): Promise<Record<string, string> | undefined> {
  if (!repeated.has("pronounce")) return undefined;
  const { parseEntry } = await import("../../src/sources/speech/pronunciations.ts");
  return Object.fromEntries(repeated.get("pronounce")!.map((written) => {
    const entry = parseEntry(written);
    if (entry) return entry;
    throw new UsageError(`--pronounce must be like "nginx=engine x", but it is ${quote(written)}.`);
  }));
}

function captionsOf({ flags }: Arguments): string | undefined {
  const path = flags.get("captions");
  if (path === undefined) return undefined;
  if (!flags.has("out")) throw new UsageError("--captions applies only with --out.");
  if (/\.(vtt|srt)$/i.test(path)) return path;
  throw new UsageError(`--captions must end in .vtt or .srt, but it is ${quote(path)}.`);
}

async function inputOf(
  { operands, flags }: Arguments,
): Promise<Pick<SayRequest, "document" | "origin">> {
  const text = operands.join(" "), origin = flags.get("file") ?? (text === "-" ? "-" : null);
  if (flags.has("file") === operands.length > 0) {
    throw new UsageError(
      flags.has("file")
        ? "Give some text or --file, but not both."
        : "Give some text to say, a --file, or - for standard input.",
    );
  }
  if (origin === null) {
    if (text.length < 1024 && /\.\w{1,5}$/.test(text) && exists(text)) {
      printMessage(`That is also a file's name. To read the file, use: --file ${quote(text)}`);
    }
    return { origin, document: { content: text, chapters: [] } };
  }
  const { readDocument, readStandardInput } = await import("../say/documents/document.ts");
  return { origin, document: await (origin === "-" ? readStandardInput() : readDocument(origin)) };
}

export const say: Subcommand = {
  usage: "say TEXT... [OPTIONS]",
  summary: "Speak a text, or read a file aloud",
  flags: {
    file: { value: "FILE", help: "Read a file of text, Markdown, HTML or EPUB" },
    voice: { value: "ID", help: "From `sonal voices`; it sets the language (default af_heart)" },
    speed: { value: "SPEED", help: "From 0.5 to 2 (default 1)" },
    volume: { value: "LEVEL", help: "From 0 to 1 (default 1)" },
    pronounce: { value: "WORD=SAYING", help: "Say a word in your own way (repeatable)" },
    words: { help: "Print the words that would be spoken, and load no model" },
    alone: { help: "Do not join a running `sonal serve`" },
    ...OUT_FLAGS,
    captions: { value: "FILE", help: "For --out: also write .vtt or .srt" },
  },
  notes: `A TEXT of - is standard input, which is spoken as it arrives. Put -- before text that
starts with a dash. The first use downloads the model (326 MB) and its packages (190 MB).
Voices blend, as in af_heart+af_bella, and [pause:1.5s] in a text is a silence.
--out also takes .m4b, for an audiobook with chapters.

Examples:
  sonal say "The build is green."
  sonal say --file notes.md --voice bm_george
  sonal say "Buenos días" --voice ef_dora
  sonal say "nginx took 5s" --pronounce "nginx=engine x" --words
  sonal say --file emma.epub --out emma.m4b --captions emma.vtt`,
  async run(args) {
    const { flags } = args;
    const request: SayRequest = {
      settings: {
        pronunciations: await pronunciationsOf(args),
        voice: flags.get("voice"),
        speed: numberFlag(args, "speed", 0.5, 2),
        volume: numberFlag(args, "volume", 0, 1),
      },
      device: flags.get("device"),
      alone: flags.has("alone"),
      out: outSettings(args, true),
      captions: captionsOf(args),
      ...await inputOf(args),
    };
    if (flags.has("words")) return (await import("../say/print_words.ts")).printWords(request);
    if (request.out) return (await import("../say/render_speech.ts")).renderSpeech(request);
    return (await import("../say/speak.ts")).speak(request);
  },
};

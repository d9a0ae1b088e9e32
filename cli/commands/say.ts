import { quote } from "../../src/support/text.ts";
import { type Subcommand, UsageError } from "../flags/arguments.ts";
import { OUT_FLAGS, outSettings } from "../out/settings.ts";
import { numberFlag } from "../flags/values.ts";

export const say: Subcommand = {
  usage: "say TEXT... [OPTIONS]",
  summary: "Speak text, plain or in Markdown",
  flags: {
    voice: { value: "ID", help: "From `sonal voices`; it sets the language (default af_heart)" },
    speed: { value: "SPEED", help: "From 0.5 to 2 (default 1)" },
    volume: { value: "LEVEL", help: "From 0 to 1 (default 1)" },
    pronounce: { value: "WORD=SAYING", help: "Say a word in your own way (repeatable)" },
    words: { help: "Print the words that would be spoken, and load no model" },
    ...OUT_FLAGS,
  },
  notes: `A TEXT of - is standard input, which is spoken as it arrives. Put -- before text that
starts with a dash. The first use downloads the model (326 MB) and its packages (110 MB).

Examples:
  sonal say "The build is green."
  sonal say - --voice bm_george < notes.md
  sonal say "Buenos días" --voice ef_dora
  sonal say "nginx took 5s" --pronounce "nginx=engine x" --words
  sonal say "Chapter one" --speed 0.9 --out chapter.mp3`,
  async run(args) {
    const { operands, flags } = args;
    if (operands.length === 0) {
      throw new UsageError("Give some text to say, or - for standard input.");
    }
    const { parseEntry } = await import("../../src/sources/speech/pronunciations.ts");
    const entries = args.repeated.get("pronounce")?.map((written) => {
      const entry = parseEntry(written);
      if (entry) return entry;
      throw new UsageError(
        `--pronounce must be like "nginx=engine x", but it is ${quote(written)}.`,
      );
    });
    const request = {
      pronunciations: entries && Object.fromEntries(entries),
      text: operands.length === 1 && operands[0] === "-" ? null : operands.join(" "),
      voice: flags.get("voice"),
      speed: numberFlag(args, "speed", 0.5, 2),
      volume: numberFlag(args, "volume", 0, 1),
      device: flags.get("device"),
      out: outSettings(args),
    };
    if (flags.has("words")) return (await import("../say/print_words.ts")).printWords(request);
    return (await import("../say/speak.ts")).speak(request);
  },
};

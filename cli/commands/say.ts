import { type Command, UsageError } from "../arguments.ts";
import { OUT_FLAGS, outSettings } from "../out/settings.ts";
import { numberFlag } from "../values.ts";

export const say: Command = {
  usage: "say TEXT... [OPTIONS]",
  summary: "Speak English text, plain or in Markdown",
  flags: {
    voice: { value: "ID", help: "From `sonal voices` (default af_heart)" },
    speed: { value: "SPEED", help: "From 0.5 to 2 (default 1)" },
    volume: { value: "LEVEL", help: "From 0 to 1 (default 1)" },
    ...OUT_FLAGS,
  },
  notes: `A TEXT of - is standard input, which is spoken as it arrives. Put -- before text that
starts with a dash. The first use downloads the model (326 MB) and its packages (450 MB).

Examples:
  sonal say "The build is green."
  sonal say - --voice bm_george < notes.md
  sonal say "Chapter one" --speed 0.9 --out chapter.mp3`,
  async run(args) {
    const { operands, flags } = args;
    if (operands.length === 0) {
      throw new UsageError("Give some text to say, or - for standard input.");
    }
    const request = {
      text: operands.length === 1 && operands[0] === "-" ? null : operands.join(" "),
      voice: flags.get("voice"),
      speed: numberFlag(args, "speed", 0.5, 2),
      volume: numberFlag(args, "volume", 0, 1),
      device: flags.get("device"),
      out: outSettings(args),
    };
    return (await import("../speak.ts")).speak(request);
  },
};

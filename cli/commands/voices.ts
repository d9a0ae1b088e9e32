import { JSON_FLAG, refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { printData, printMessage } from "../terminal/print.ts";
import { json, table } from "../terminal/table.ts";

export const voices: Subcommand = {
  usage: "voices [--json]",
  summary: "List the voices, and whether each is ready",
  flags: JSON_FLAG,
  notes: 'An id goes to --voice:\n  sonal say "Good morning" --voice bf_emma',
  async run(args) {
    refuseOperands(args);
    const list = (await import("../../src/sources/speech/voices.ts")).listVoices();
    const { espeakHint } = await import("../../src/sources/speech/espeak_ng.ts");
    const rows = list.map((
      { id, language, gender, needs },
    ) => [id, language, gender, needs ? `needs ${needs}` : "ready"]);
    printData(
      args.flags.has("json") ? json(list) : table([["ID", "LANGUAGE", "GENDER", "STATE"], ...rows]),
    );
    if (!args.flags.has("json") && list.some(({ needs }) => needs)) {
      printMessage(`Languages other than English need espeak-ng. ${espeakHint()}`);
    }
    return 0;
  },
};

import { type Command, refuseOperands } from "../arguments.ts";
import { printData } from "../print.ts";
import { json, JSON_FLAG, table } from "../table.ts";

export const voices: Command = {
  usage: "voices [--json]",
  summary: "List the voices that can speak",
  flags: JSON_FLAG,
  notes: 'An id goes to --voice:\n  sonal say "Good morning" --voice bf_emma',
  async run(args) {
    refuseOperands(args);
    const list = (await import("../../src/sources/speech/voices.ts")).listVoices();
    const rows = list.map(({ id, language, gender }) => [id, language, gender]);
    printData(args.flags.has("json") ? json(list) : table([["ID", "LANGUAGE", "GENDER"], ...rows]));
    return 0;
  },
};

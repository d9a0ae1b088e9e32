import { JSON_FLAG, refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { printData, printMessage } from "../terminal/print.ts";
import { json, table } from "../terminal/table.ts";

export const sounds: Subcommand = {
  usage: "sounds [--get PACK] [--json]",
  summary: "List the ambient sounds, or download a pack of recordings",
  flags: {
    get: { value: "PACK", help: "Download a pack. There is one: blanket (12 MB)" },
    ...JSON_FLAG,
  },
  notes: "An id goes to sonal mix. So does binaural:200:6, a beat of 6 Hz on a tone of 200 Hz.",
  async run(args) {
    refuseOperands(args);
    const { Catalog } = await import("../../src/ambient/sounds/catalog.ts");
    const catalog = new Catalog({ onWarning: printMessage }), wanted = args.flags.get("get");
    const pack = wanted === undefined
      ? null
      : await (await import("../sounds/get_pack.ts")).getPack(catalog.packs, wanted);
    const listing = await catalog.list(), shown = pack?.sounds ?? listing.sounds;
    const credited = shown.some(({ credit }) => credit);
    const rows = [
      ["ID", "CATEGORY", "NAME", "RECORDED BY"],
      ...shown.map(({ id, category, name, credit = "" }) => [id, category, name, credit]),
    ];
    printData(
      args.flags.has("json")
        ? json(listing)
        : table(rows.map((row) => row.slice(0, credited ? 4 : 3))),
    );
    return 0;
  },
};

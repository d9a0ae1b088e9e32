import { type Command, refuseOperands } from "../arguments.ts";
import { printData, printMessage } from "../print.ts";
import { json, JSON_FLAG, table } from "../table.ts";

export const sounds: Command = {
  usage: "sounds [--json]",
  summary: "List the ambient sounds, built in and your own",
  flags: JSON_FLAG,
  notes: "An id goes to sonal mix. So does binaural:200:6, a beat of 6 Hz on a tone of 200 Hz.",
  async run(args) {
    refuseOperands(args);
    const { Catalog } = await import("../../src/ambient/catalog.ts");
    const listing = await new Catalog({ onWarning: printMessage }).list();
    const rows = listing.sounds.map(({ id, category, name }) => [id, category, name]);
    printData(
      args.flags.has("json") ? json(listing) : table([["ID", "CATEGORY", "NAME"], ...rows]),
    );
    return 0;
  },
};

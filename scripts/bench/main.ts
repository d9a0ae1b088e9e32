// Measures Sonal beside its peers, on Linux. Run nothing else meanwhile.
//   deno task bench [NAME...]
import { printData, printMessage } from "../../cli/terminal/print.ts";
import { table } from "../../cli/terminal/table.ts";
import { Fixtures } from "../lib/fixtures.ts";
import { convolution } from "./convolution.ts";
import { flac, idle, layers, memory } from "./footprint.ts";
import type { Figure } from "./measure.ts";
import { longMix, RACES, raceWebAudio } from "./offline.ts";
import { otherRuntimes } from "./other_runtimes.ts";
import { installPeers } from "./peers.ts";
import { launch, trigger } from "./response.ts";
import { crowd, emitters, scene } from "./scenes.ts";
import { stretch } from "./stretch.ts";

const BENCHMARKS: Record<string, (fixtures: Fixtures, webAudio: string) => Promise<Figure[]>> = {
  launch,
  plain: (fixtures) => scene(fixtures, "plain"),
  pitched: (fixtures) => scene(fixtures, "pitched"),
  moving: (fixtures) => scene(fixtures, "moving"),
  shots: (fixtures) => scene(fixtures, "shots"),
  crowd,
  emitters,
  voices: (fixtures, webAudio) => raceWebAudio(fixtures, webAudio, RACES.voices),
  hrtf: (fixtures, webAudio) => raceWebAudio(fixtures, webAudio, RACES.hrtf),
  chains: (fixtures, webAudio) => raceWebAudio(fixtures, webAudio, RACES.chains),
  convolution,
  mix: longMix,
  stretch,
  trigger,
  node: otherRuntimes,
  flac,
  layers,
  idle,
  memory,
};

const names = Deno.args.length > 0 ? Deno.args : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  printMessage(`There is no benchmark ${unknown}. They are ${Object.keys(BENCHMARKS).join(", ")}.`);
  Deno.exit(2);
}

// Deno's update check is turned off, as `scripts/sonal` does for users.
Deno.env.set("DENO_NO_UPDATE_CHECK", "1");
printMessage("Installing any peer that is missing");
const webAudio = await installPeers();
await using fixtures = await Fixtures.create();
const rows = [["WORK", "SONAL", "PEER", "RESULT", "TARGET", ""]];
try {
  for (const name of names) {
    printMessage(`Measuring ${name}`);
    const figures = await BENCHMARKS[name]!(fixtures, webAudio);
    for (const { work, sonal, peer, result, target, met } of figures) {
      rows.push([work, sonal, peer, result, target, met ? "met" : "MISSED"]);
    }
  }
} finally {
  printData(table(rows));
}

import type { Packs } from "../../src/ambient/sounds/packs.ts";
import type { PackInfo } from "../../src/ambient/types.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import { writeStatus } from "../terminal/print.ts";
import { isInteractive, Screen } from "../terminal/screen.ts";
import { progressBar } from "../terminal/style.ts";

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

/** Downloads a pack, and shows the download's progress. */
export async function getPack(packs: Packs, id: string): Promise<PackInfo> {
  const all = await packs.list(), pack = all.find((pack) => pack.id === id);
  if (!pack) {
    throw new UsageError(
      `There is no pack ${quote(id)}. The packs are: ${all.map(({ id }) => id).join(", ")}.`,
    );
  }
  {
    using screen = isInteractive() ? new Screen() : null;
    let shown = -1;
    await packs.install(id, (bytes) => {
      const step = Math.floor(bytes / pack.bytes * (screen ? 100 : 4));
      if (step === shown || pack.installed) return;
      shown = step;
      const line = `Downloading ${pack.name}: ${megabytes(bytes)} of ${megabytes(pack.bytes)} MB`;
      if (screen) screen.draw([line, progressBar(bytes / pack.bytes, 40)]);
      else writeStatus(`${line}\n`);
    });
  }
  writeStatus(`${pack.name} is installed. Its originals and their licences: ${pack.creditsUrl}\n`);
  return pack;
}

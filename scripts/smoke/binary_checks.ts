// What only a compiled Sonal must do.
import { dirname } from "node:path";
import type { Check } from "./checks.ts";

export const BINARY_CHECKS: Record<string, Check> = {
  async "the libraries beside it are the ones in use"(sonal) {
    const report = JSON.parse(await sonal.run(["doctor", "--json"], { ALSOFT_DRIVERS: "null" }));
    const folder = dirname(Deno.realPathSync(sonal.command[0]!));
    const paths: string[] = [report.openal.path, report.sndfile.path];
    if (paths.every((path) => dirname(path) === folder)) return paths.join(", ");
    throw new Error(`It loaded ${paths.join(" and ")}, not the copies in ${folder}.`);
  },

  async "speech is refused with the reason"(sonal) {
    // With a folder named, even a program that is not compiled downloads nothing.
    const env = { SONAL_MODEL_PATH: sonal.folder };
    const said = await sonal.run(["say", "Hello.", "--out", "hello.wav"], env).catch(String);
    const reason = /A compiled Sonal cannot speak/.exec(said)?.[0];
    if (reason) return reason;
    throw new Error(`It did not say that it is compiled: ${said}`);
  },
};

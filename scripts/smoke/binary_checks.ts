// What only a compiled Sonal must do.
import type { Check } from "./checks.ts";

export const BINARY_CHECKS: Record<string, Check> = {
  async "its own libraries are the ones in use"(sonal) {
    const report = JSON.parse(await sonal.run(["doctor", "--json"], { ALSOFT_DRIVERS: "null" }));
    const found = [report.openal, report.sndfile], paths = found.map(({ path }) => path);
    if (found.every(({ copy }) => copy === "packaged")) return paths.join(", ");
    throw new Error(`It loaded ${paths.join(" and ")}, not copies of its own.`);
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

// For Node, which runs these scripts on npm's behalf.
import { spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";

export const DENO_VERSION = "2.9.6";

/** A Deno that is recent enough, from the PATH or one of its usual places. */
export function findDeno() {
  const { PATH = "", XDG_CACHE_HOME = join(homedir(), ".cache") } = process.env;
  const folders = [
    ...PATH.split(delimiter).filter(Boolean),
    join(homedir(), ".deno/bin"),
    join(XDG_CACHE_HOME, `sonal/tools/deno-${DENO_VERSION}`),
  ];
  return folders.map((folder) => join(folder, process.platform === "win32" ? "deno.exe" : "deno"))
    .find((path) => {
      const [major, minor] =
        spawnSync(path, ["-v"], { encoding: "utf8" }).stdout?.match(/\d+/g)?.map(Number) ?? [];
      return major > 2 || major === 2 && minor >= 9;
    });
}

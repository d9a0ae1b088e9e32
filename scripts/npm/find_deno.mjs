// For Node, which runs these scripts on npm's behalf.
import { accessSync, constants } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";

export const DENO_VERSION = "2.9.6";

/** The Deno on the PATH, or in one of its usual places. */
export function findDeno() {
  const { PATH = "", XDG_CACHE_HOME = join(homedir(), ".cache") } = process.env;
  const folders = [
    ...PATH.split(delimiter).filter(Boolean),
    join(homedir(), ".deno/bin"),
    join(XDG_CACHE_HOME, `sonal/tools/deno-${DENO_VERSION}`),
  ];
  return folders.map((folder) => join(folder, process.platform === "win32" ? "deno.exe" : "deno"))
    .find((path) => {
      try {
        return accessSync(path, constants.X_OK) ?? true;
      } catch {
        return false;
      }
    });
}

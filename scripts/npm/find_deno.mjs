// This runs on Node or Bun, for npm's scripts and for the package itself.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";

export const DENO_VERSION = "2.9.6";

/** The arguments of `deno` that run one of the package's modules. */
export const RUN = [
  "run",
  "--quiet",
  "--no-prompt",
  "--no-lock",
  "--node-modules-dir=manual",
  ...["ffi", "read", "env", "write", "net", "run", "sys=hostname,networkInterfaces"]
    .map((name) => `--allow-${name}`),
];

export const NO_DENO =
  "Sonal needs Deno 2.9 or later, which was not found. Add it with: npm install deno";

const PROGRAM = process.platform === "win32" ? "deno.exe" : "deno";

/** npm's `deno` package keeps the program in another package, one for each platform. */
function installedByNpm() {
  const platform = `${process.platform}-${process.arch}`.replace(/^linux.*/, "$&-glibc");
  try {
    const launcher = createRequire(import.meta.url).resolve("deno/package.json");
    return join(createRequire(launcher).resolve(`@deno/${platform}/package.json`), "..", PROGRAM);
  } catch {
    return undefined;
  }
}

/** The Deno that npm installed, or else a recent one from the PATH or one of its usual places. */
export function findDeno() {
  return installedByNpm() ?? installedByHand();
}

function installedByHand() {
  const { PATH = "", XDG_CACHE_HOME = join(homedir(), ".cache") } = process.env;
  const folders = [
    ...PATH.split(delimiter).filter(Boolean),
    join(homedir(), ".deno/bin"),
    join(XDG_CACHE_HOME, `sonal/tools/deno-${DENO_VERSION}`),
  ];
  return folders.map((folder) => join(folder, PROGRAM))
    .find((path) => {
      const [major, minor] =
        spawnSync(path, ["-v"], { encoding: "utf8" }).stdout?.match(/\d+/g)?.map(Number) ?? [];
      return major > 2 || major === 2 && minor >= 9;
    });
}

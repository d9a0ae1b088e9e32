// Makes dist/TARGET/sonal for each target that is named, or for all of them.
//   deno task compile [TARGET...]
// deno-lint-ignore-file no-console
import { platformOf } from "../ffi/native/packaged.ts";
import { exists } from "../src/support/exists.ts";

export const TARGETS: string[] = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
  "aarch64-pc-windows-msvc",
];

/** Those of `deno task sonal`. */
const PERMISSIONS = ["ffi", "read", "env", "write", "net", "run", "sys=hostname,networkInterfaces"];

/** In the checkout's root, because the paths in the binary start from the folder that holds it. */
const [CONFIG, LOCK] = [".compile.json", ".compile.lock"];

/**
 * Writes a bare configuration. With the `lazy-dynamic-imports` of deno.json, Deno
 * would leave out every module behind an `import()`, the workers among them.
 */
function writeConfig(): void {
  Deno.writeTextFileSync(CONFIG, JSON.stringify({ lock: LOCK, nodeModulesDir: "none" }));
  Deno.copyFileSync("deno.lock", LOCK);
}

/** Gives the flag that puts the target's native libraries into the binary, if they were fetched. */
function includeLibraries(target: string): string[] {
  const platform = platformOf(/linux|darwin|windows/.exec(target)![0], target.split("-")[0]!);
  if (exists(`dist/libraries/${platform}`)) return [`--include=dist/libraries/${platform}`];
  console.error(
    `${target} will need the system's OpenAL Soft and libsndfile. To put them into it, first run: ` +
      `deno task libraries ${platform}`,
  );
  return [];
}

/** Says whether it succeeded. Deno reports on stderr. */
async function compile(target: string): Promise<boolean> {
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: [
      "compile",
      `--config=${CONFIG}`,
      "--no-check",
      "--no-prompt",
      ...PERMISSIONS.map((name) => `--allow-${name}`),
      // Otherwise it takes all of the lock file, with the speech and test packages.
      "--exclude-unused-npm",
      ...includeLibraries(target),
      `--target=${target}`,
      `--output=dist/${target}/sonal${target.includes("windows") ? ".exe" : ""}`,
      "cli/main.ts",
    ],
  }).spawn().status;
  return success;
}

if (import.meta.main) {
  const unknown = Deno.args.find((target) => !TARGETS.includes(target));
  if (unknown !== undefined) {
    console.error(`There is no target "${unknown}". The targets are ${TARGETS.join(", ")}.`);
    Deno.exit(2);
  }
  Deno.chdir(new URL("..", import.meta.url));
  writeConfig();
  for (const target of Deno.args.length > 0 ? Deno.args : TARGETS) {
    if (!await compile(target)) Deno.exitCode = 1;
  }
  for (const file of [CONFIG, LOCK]) Deno.removeSync(file);
}

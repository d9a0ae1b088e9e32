// Makes dist/TARGET/sonal for each target that is named, or for all of them.
//   deno task compile [TARGET...]
// deno-lint-ignore-file no-console
import { fileURLToPath } from "node:url";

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

/** Says whether it succeeded. Deno reports on stderr. */
async function compile(target: string): Promise<boolean> {
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: [
      "compile",
      "--no-check",
      "--no-prompt",
      ...PERMISSIONS.map((name) => `--allow-${name}`),
      // Otherwise it takes all of the lock file, with the speech and test packages.
      "--exclude-unused-npm",
      `--target=${target}`,
      `--output=dist/${target}/sonal${target.includes("windows") ? ".exe" : ""}`,
      "cli/main.ts",
    ],
    cwd: fileURLToPath(new URL("..", import.meta.url)),
  }).spawn().status;
  return success;
}

if (import.meta.main) {
  const unknown = Deno.args.find((target) => !TARGETS.includes(target));
  if (unknown !== undefined) {
    console.error(`There is no target "${unknown}". The targets are ${TARGETS.join(", ")}.`);
    Deno.exit(2);
  }
  for (const target of Deno.args.length > 0 ? Deno.args : TARGETS) {
    if (!await compile(target)) Deno.exit(1);
  }
}

import { assert } from "./assert.ts";
import { Folder } from "./files.ts";
import { finish } from "./process.ts";

/** Has systemd itself verify a unit, and gives what it would run: `command`, `env` and `cwd`. */
export async function readUnit(text) {
  using folder = new Folder();
  const verify = (SYSTEMD_LOG_LEVEL) =>
    finish(new Deno.Command("systemd-analyze", {
      args: ["--user", "verify", folder.write("sonal.service", text)],
      env: { HOME: folder.path, XDG_RUNTIME_DIR: folder.path, SYSTEMD_LOG_LEVEL },
      stdout: "piped",
      stderr: "piped",
    }).spawn());
  const { code, stderr } = await verify("info");
  assert.deepEqual([code, stderr.match(/.*sonal\.service.*/g)], [0, null], stderr);
  // At this level it prints the unit as it has parsed it, with the command quoted as in C.
  const dump = (await verify("debug")).stdout;
  const values = (name) =>
    [...dump.matchAll(new RegExp(`^\\s+${name}: (.*)`, "gm"))].map((m) => m[1]);
  const unescaped = (_, c) =>
    c.length === 3 ? String.fromCharCode(parseInt(c, 8)) : { n: "\n", t: "\t" }[c] ?? c;
  const command = values("Command Line")[0].match(/"(\\.|[^"])*"|\S+/g)
    .map((word) => word.replace(/^"|"$/g, "").replace(/\\(\d{3}|.)/g, unescaped))
    // systemd fills in variables only when it runs a command, and `$$` is a dollar sign.
    .map((word) => word.replace(/\$(\$|\{\w+\})|^\$\w+$/g, (_, name) => name === "$" ? "$" : ""));
  const env = Object.fromEntries(values("Environment").map((pair) => pair.split(/=(.*)/s, 2)));
  return { command, env, cwd: values("WorkingDirectory")[0] };
}

/** Runs what `readUnit` gave, with no other environment but `more`. */
export function runUnit({ command: [program, ...args], env, cwd }, more = {}) {
  const pipes = { stdin: "null", stdout: "piped", stderr: "piped" };
  const options = { args, cwd, clearEnv: true, env: { ...env, ...more }, ...pipes };
  return new Deno.Command(program, options).spawn();
}

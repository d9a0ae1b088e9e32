import { CHECKS } from "../../scripts/smoke/checks.ts";
import { Program } from "../../scripts/smoke/program.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { finish, ROOT } from "../support/process.ts";

export const CONFIG = JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`));

export const GUIDE = Deno.readTextFileSync(`${ROOT}docs/installing.md`);

export const flagsIn = (text) => text.match(/--allow-[\w=,-]+/g) ?? [];

/** What `deno task sonal` allows. */
export const ALL_FLAGS = flagsIn(CONFIG.tasks.sonal);

/** With this Deno first, for tasks and shims, which call it by name. */
export const PATH = `${Deno.execPath().replace(/\/[^/]*$/, "")}:${Deno.env.get("PATH")}`;

/** Packages that only speech, the tests or the page's source use. */
export const UNWANTED =
  /kokoro|huggingface|onnx|sharp|playwright|puppeteer|axe-core|fast-check|preact|binaryen/;

export function attempt([program, ...args], { env, seconds, ...options } = {}) {
  return finish(
    new Deno.Command(program === "deno" ? Deno.execPath() : program, {
      args,
      // `deno task` would take an outer task's INIT_CWD for its own.
      env: {
        NO_COLOR: "1",
        INIT_CWD: options.cwd ?? Deno.cwd(),
        PATH,
        ...env,
      },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
      ...options,
    }).spawn(),
    { seconds },
  );
}

/** Runs a command that must succeed, and gives its stdout. */
export async function succeed(command, options) {
  const { code, stdout, stderr } = await attempt(command, options);
  assert.equal(code, 0, `${command.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** Where Deno keeps its packages, for a test that moves XDG_CACHE_HOME. */
export const denoCache = async () => JSON.parse(await succeed(["deno", "info", "--json"])).denoDir;

/** Commits the working tree as it stands to a new repository, and clones that to `target`. */
export async function cloneWorkingTree(target) {
  using origin = new Folder();
  const git = (...args) => succeed(["git", ...args], { cwd: origin.path });
  const listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  for (const name of (await succeed(listing, { cwd: ROOT })).split("\0").filter(Boolean)) {
    // A file that was deleted is listed until that is staged.
    const bytes = await Deno.readFile(ROOT + name).catch(() => null);
    if (bytes) Deno.chmodSync(origin.write(name, bytes), Deno.statSync(ROOT + name).mode);
  }
  await git("init", "--quiet");
  await git("add", "--all");
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  await git(...settings.flatMap((pair) => ["-c", pair]), "commit", "--no-verify", "-qm", "Test");
  await git("clone", "--quiet", `file://${origin.path}`, target);
}

/** An ear for the checks: what reaches the first sink of a private PulseAudio. */
export const earOf = ({ a }) => async (job) => {
  const from = a.frames;
  await job({});
  await a.next(0.2);
  return a.samples(from);
};

/** Runs each check on an installed command, as a step. */
export async function mainJob(t, pulse, command, folder, env) {
  const sonal = new Program(command, folder, env);
  for (const [name, check] of Object.entries(CHECKS)) {
    await t.step(name, () => check(sonal, earOf(pulse)));
  }
}

/** Expects what was downloaded into `folder` to be Sonal's own dependencies and no more. */
export async function onlyNeededPackages(folder) {
  const found = await succeed(["find", ".", "-maxdepth", "5", "-name", "package.json"], {
    cwd: folder,
  });
  assert.match(found, /\/zod\//);
  assert.deepEqual(found.split("\n").filter((path) => UNWANTED.test(path)), []);
}

import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { ROOT } from "../processes.ts";
import { type Deferral, type Orders, ORDERS_VARIABLE } from "./needs.ts";

const HARNESS = fileURLToPath(new URL("harness.ts", import.meta.url));
/** A process that takes longer than this has hung, and would otherwise hold up the report. */
const MAX_SECONDS = 900;

/** The work of one process: a whole file, or one test that was deferred from it. */
export interface Job {
  file: string;
  test?: Deferral;
}

export interface Result {
  passed: number;
  failed: number;
  ignored: number;
  deferred: Deferral[];
  output: string;
  seconds: number;
}

/** A process that fails without naming a test, as in a crash, counts as one failure. */
function countsIn(output: string, success: boolean): [number, number, number] {
  const summary = stripVTControlCharacters(output).match(/^(ok|FAILED) \| \d+ passed.*/gm)?.at(-1);
  const count = (word: string): number => Number(summary?.match(`\\| (\\d+) ${word}`)?.[1] ?? 0);
  return [count("passed"), count("failed") || Number(!success || !summary), count("ignored")];
}

/** Runs a job in a new process, which keeps its files in a new folder inside `parent`. */
export async function runJob(
  { file, test }: Job,
  flags: string[],
  parent: string,
  niceness = 0,
): Promise<Result> {
  const folder = Deno.makeTempDirSync({ dir: parent }), log = `${folder}/log`;
  const orders: Orders = {
    index: test?.index ?? null,
    granted: test?.needs ?? [],
    deferrals: `${folder}/deferrals`,
  };
  Deno.writeTextFileSync(orders.deferrals, "");
  const env: Record<string, string> = {
    [ORDERS_VARIABLE]: JSON.stringify(orders),
    // Nothing listens at this address until the test starts a sound server of its own there.
    PULSE_SERVER: `unix:${folder}/pulse`,
    // Playing a list records its place, which must not land in the developer's own data folder.
    XDG_DATA_HOME: `${folder}/data`,
    // A test must join no server but its own.
    XDG_RUNTIME_DIR: folder,
    // The tests' players stay away from the media keys of the desktop that runs them.
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
  };
  // A test that speaks without saying so fails with a message that quotes this path.
  if (!orders.granted.some((need) => need === "model" || need === "install")) {
    env.SONAL_MODEL_PATH = `${folder}/call needs(model) first`;
  }
  const began = performance.now();
  const child = new Deno.Command("sh", {
    args: [
      // The output goes to a file, because a process that outlived its test would hold a pipe open.
      ...["-c", 'exec "$@" >"$0" 2>&1', log, "nice", "-n", String(niceness), Deno.execPath()],
      ...["test", `--lock=${ROOT}deno.lock`, "--allow-all", "--no-check", `--preload=${HARNESS}`],
      ...[file, ...flags],
    ],
    env,
    stdin: "null",
  }).spawn();
  const timer = setTimeout(() => child.kill("SIGKILL"), 1000 * MAX_SECONDS);
  const { success, signal } = await child.status;
  clearTimeout(timer);
  const output = Deno.readTextFileSync(log) + (signal ? `\nThe process ended with ${signal}.` : "");
  // With --repeats, a test is deferred once for each repetition.
  const lines = new Set(Deno.readTextFileSync(orders.deferrals).split("\n").filter(Boolean));
  const deferred = [...lines].map((line): Deferral => JSON.parse(line));
  const [passed, failed, ignored] = countsIn(output, success);
  if (test && passed + failed === 0) throw new Error(`${file} no longer has "${test.name}".`);
  const seconds = (performance.now() - began) / 1000;
  // Deno counts a deferred test as one that passed.
  return {
    passed: Math.max(0, passed - deferred.length),
    failed,
    ignored,
    deferred,
    output,
    seconds,
  };
}

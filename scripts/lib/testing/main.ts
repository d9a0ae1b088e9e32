// The runner behind scripts/test. It first tries every file, which runs the quick tests and finds
// out what the others need. Each of those then gets a process, and a sound server, of its own.
import { type Job, type Result, runJob } from "./job.ts";
import { select } from "./selection.ts";

const CORES = navigator.hardwareConcurrency;
/** Some quick tests wait on timers, so there are more processes than cores. */
const QUICK_LANES = CORES + 1;
/** A device test mostly waits for sound, but misses its deadlines if the cores are full. */
const DEVICE_LANES = Math.min(CORES + 1, 6);
/** Work that runs beside device tests has this niceness, so that it gives way to them. */
const BACKGROUND = 10;

const { quick, files, flags } = select(Deno.args);
const folder = Deno.makeTempDirSync({ prefix: "sonal-run-" });
const began = performance.now();
const totals = { passed: 0, failed: 0, ignored: 0 };
const failures: string[] = [], retried: string[] = [];
/** The tests that are yet to run, and those that have failed but may be tried again. */
const waiting: Job[] = [], toRetry: Job[] = [];

function print(text: string): void {
  // deno-lint-ignore no-console
  console.log(text);
}

function titleOf({ file, test }: Job): string {
  return test ? `${file}: ${test.name}` : file;
}

function printList(heading: string, lines: string[]): void {
  if (lines.length > 0) print(`\n${heading}\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

function report(job: Job, result: Result, mayRetry: boolean): void {
  const { passed, failed, ignored, output, seconds } = result;
  if (passed + failed + ignored === 0) return;
  const verdict = failed === 0 ? "ok" : mayRetry ? "retry" : "FAILED";
  const detail = job.test?.needs.join(", ") ?? `${passed} passed`;
  print(`${verdict.padEnd(6)} ${seconds.toFixed(1).padStart(5)} s  ${titleOf(job)} (${detail})`);
  // Deno frames whatever a test prints, and someone who is debugging wants to see it.
  if (failed > 0 || output.includes("output -------")) print(output.replace(/^/gm, "    "));
}

async function attempt(job: Job, niceness = 0, tries = 1): Promise<void> {
  if (totals.failed > 0 && flags.includes("--fail-fast")) return;
  const result = await runJob(job, flags, folder, niceness);
  const mayRetry = result.failed > 0 && tries <= (job.test?.retries ?? 0);
  report(job, result, mayRetry);
  if (mayRetry && tries > 1) return await attempt(job, niceness, tries + 1);
  if (mayRetry) return void toRetry.push(job);
  waiting.push(...result.deferred.map((test) => ({ file: job.file, test })));
  totals.passed += result.passed;
  totals.failed += result.failed;
  totals.ignored += result.ignored;
  if (result.failed > 0) failures.push(titleOf(job));
  else if (tries > 1) retried.push(`${titleOf(job)} (${tries} tries)`);
}

/** Works through the waiting jobs that fit, in so many processes at a time. */
async function drain(fits: (job: Job) => boolean, lanes: number, niceness = 0): Promise<void> {
  await Promise.all(Array.from({ length: lanes }, async () => {
    for (let i; (i = waiting.findIndex(fits)) >= 0;) {
      await attempt(waiting.splice(i, 1)[0]!, niceness);
    }
  }));
}

const isFile = ({ test }: Job): boolean => !test;
const needsOnlyDevice = ({ test }: Job): boolean => test!.needs.join() === "device";
const needsNoDevice = ({ test }: Job): boolean => !test!.needs.includes("device");
const toleratesGaps = ({ test }: Job): boolean =>
  test!.retries === 0 && !test!.needs.includes("cores");

addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));
Deno.addSignalListener("SIGINT", () => Deno.exit(130));

// The largest files tend to take longest, and would leave a core idle if they came last.
files.sort((a, b) => Deno.statSync(b).size - Deno.statSync(a).size);
waiting.push(...files.map((file) => ({ file })));
await drain(isFile, QUICK_LANES);
if (!quick) {
  await Promise.all([drain(needsOnlyDevice, DEVICE_LANES), drain(needsNoDevice, 1, BACKGROUND)]);
  // The remaining tests work hard while they play. Those that a gap can fail must run alone.
  await drain(toleratesGaps, Math.min(CORES, 2));
  await drain(() => true, 1);
  // A second try runs alone too, so that it cannot fail because of another test's load.
  for (const job of toRetry) await attempt(job, 0, 2);
}

printList("These tests passed, but needed another try:", retried);
if (!quick && toRetry.length === 0) print("\nNo test needed another try.");
printList("These failed:", failures);
if (quick) print(`\nTests that need more than --quick gives were left out: ${waiting.length}.`);
const { passed, failed, ignored } = totals;
const noneMatched = passed + failed + ignored === 0;
if (noneMatched) print("No test ran.");
const seconds = Math.round((performance.now() - began) / 1000);
print(`${passed} passed, ${failed} failed${ignored ? `, ${ignored} ignored` : ""} (${seconds} s)`);
Deno.exit(failed > 0 || noneMatched ? 1 : 0);

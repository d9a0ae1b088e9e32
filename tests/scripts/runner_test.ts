import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { ROOT, run } from "../support/process.ts";

/** Gives the runner a folder with one test file, in which `note` appends a line to `notes`. */
async function runnerOn(code, ...args) {
  using folder = new Folder();
  const notes = folder.write("notes", "");
  folder.write(
    "a_test.ts",
    `import { needs } from "${new URL("../../scripts/lib/testing/needs.ts", import.meta.url)}";
    const notes = ${JSON.stringify(notes)};
    const note = (text) => Deno.writeTextFileSync(notes, text + "\\n", { append: true });
    ${code}`,
  );
  const result = await run(`${ROOT}scripts/lib/testing/main.ts`, [folder.path, ...args]);
  return { ...result, notes: Deno.readTextFileSync(notes).split("\n").filter(Boolean) };
}

const MIXED = `Deno.test("plain", () => note("plain"));
  for (const name of ["one", "two"]) {
    Deno.test(name, () => (needs("device"), note(Deno.env.get("PULSE_SERVER"))));
  }`;

Deno.test("each test runs once, and no two device tests share a server's address", async () => {
  const { code, stdout, notes } = await runnerOn(MIXED);
  assert.deepEqual([code, notes.length, new Set(notes).size], [0, 3, 3]);
  assert.match(stdout, /^3 passed, 0 failed/m);
});

Deno.test("--quick leaves out the tests that need something, and --filter picks among them", async () => {
  const { code, stdout, notes } = await runnerOn(MIXED, "--quick", "--filter", "/plain|one/");
  assert.deepEqual([code, notes], [0, ["plain"]]);
  assert.match(stdout, /left out: 1\.\n1 passed, 0 failed/);
});

Deno.test("a test that passes on another try is named, and one that never does fails the run", async () => {
  const { code, stdout, notes } = await runnerOn(`
    Deno.test({ name: "shaky", retry: 2, fn() {
      needs("device");
      note("shaky");
      if (Deno.readTextFileSync(notes).match(/shaky/g).length < 2) throw new Error("gap");
    } });
    Deno.test({ name: "broken", retry: 2, fn() { needs("device"); note("broken"); throw 1; } });`);
  assert.deepEqual([code, notes.sort().join()], [1, "broken,broken,broken,shaky,shaky"]);
  assert.match(
    stdout,
    /another try:\n.*shaky \(2 tries\)\n\nThese failed:\n.*broken\n1 passed, 1 f/,
  );
});

Deno.test("a process that dies fails the run", async () => {
  const { code, stdout } = await runnerOn(
    `Deno.test("dies", () => Deno.kill(Deno.pid, "SIGKILL"));`,
  );
  assert.equal(code, 1);
  assert.match(stdout, /SIGKILL[^]*^0 passed, 1 failed/m);
});

import { expandAll } from "../../cli/flags/wildcards.ts";
import { playOverMcp } from "../../scripts/smoke/mcp_play.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { CLI, ROOT, run } from "../support/process.ts";
import { freePort } from "../support/served.ts";
import { tone } from "../support/signals.ts";
import { CONFIG, onlyNeededPackages, PATH, succeed } from "./support.ts";

const PACKAGE = JSON.parse(Deno.readTextFileSync(`${ROOT}package.json`));

Deno.test("package.json names the same exports and packages as the source does", async () => {
  const imports = await succeed([
    "git",
    "grep",
    "--untracked",
    "-hoP",
    '(?<=from "npm:|^import "npm:)@?[^@]+@[^/"]+',
    "--",
    "src",
    "cli",
    "ffi",
    "node",
    "server",
  ], { cwd: ROOT });
  const { deno, ...optional } = PACKAGE.optionalDependencies;
  assert.deepEqual(
    new Set(imports.trim().split("\n")),
    new Set(Object.entries({ ...PACKAGE.dependencies, ...optional }).map((pair) => pair.join("@"))),
  );
  assert.deepEqual([PACKAGE.version, Object.keys(PACKAGE.exports)], [
    CONFIG.version,
    Object.keys(CONFIG.exports),
  ]);
  for (const file of ["scripts/lib/setup.sh", "scripts/npm/find_deno.mjs"]) {
    assert.equal(
      /DENO_VERSION ?= ?"?([\d.]+)/.exec(Deno.readTextFileSync(ROOT + file))[1],
      deno,
      file,
    );
  }
});

Deno.test("after one run of the script, other commands and formats need no network", async () => {
  using folder = new Folder();
  const sonal = (args, env) =>
    succeed([`${ROOT}scripts/sonal`, ...args], {
      cwd: folder.path,
      env: { DENO_DIR: folder.at("cache"), STILLPOINT_DATA_PATH: folder.path, ...env },
    });
  await sonal(["play", "--demo", "--out", "a.wav"]);
  folder.write(
    "a.xspf",
    '<playlist xmlns="http://xspf.org/ns/0/"><trackList><track><location>a.wav</location></track></trackList></playlist>',
  );
  // Nothing listens there, so any download fails.
  const offline = Object.fromEntries(
    ["HTTPS_PROXY", "https_proxy"].map((name) => [name, `http://127.0.0.1:${freePort()}`]).concat([[
      "NO_PROXY",
      "",
    ], ["no_proxy", ""]]),
  );
  for (
    const args of [
      ["play", "a.xspf", "--out", "b.wav"],
      ["mix", "--preset", "pond", "--duration", "1", "--out", "c.wav"],
      ["say", "--words", "5"],
      ["mcp"],
    ]
  ) await sonal(args, offline);
  await onlyNeededPackages(folder.at("cache/npm"));
});

Deno.test("deno task mcp answers from an empty cache, with no speech or test package", async () => {
  using folder = new Folder();
  const env = { DENO_DIR: folder.at("cache"), PATH, ALSOFT_DRIVERS: "null" },
    pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
  await playOverMcp(
    new Deno.Command(Deno.execPath(), {
      args: ["task", "--quiet", "mcp"],
      cwd: ROOT,
      env,
      ...pipes,
    }).spawn(),
    folder.wav(tone(440, 4800)),
  );
  await onlyNeededPackages(folder.at("cache/npm"));
});

Deno.test("a Deno that is too old is told which it needs, in one line", async () => {
  using folder = new Folder();
  const old = folder.write(
    "old.ts",
    'Object.defineProperty(Deno, "version", { value: { deno: "2.8.1" } });',
  );
  for (const entry of [CLI, `${ROOT}mod.ts`]) {
    const { code, stderr } = await run(entry, [], { permissions: ["-A", `--preload=${old}`] });
    assert.equal(code, 1);
    assert.match(stderr, /^.*Sonal needs Deno 2.9 or later, but this is 2.8.1.*\n$/);
  }
});

Deno.test("on Windows, wildcards are expanded in natural order and in any case", () => {
  using folder = new Folder();
  for (
    const name of [
      "CD [1]/10.flac",
      "CD [1]/2.FLAC",
      "CD [1]/.hidden.flac",
      "CD [1]/a.mp3",
      "CD [2]/1.flac",
    ]
  ) folder.write(name, "");
  const operands = [folder.at("CD [?]\\*.flac"), folder.at("*.ogg"), "https://a.example/b?c=*"];
  assert.deepEqual(expandAll(operands, "windows"), [
    ...["CD [1]/2.FLAC", "CD [1]/10.flac", "CD [2]/1.flac"].map((name) => folder.at(name)),
    ...operands.slice(1),
  ]);
  assert.deepEqual(expandAll(operands, "linux"), operands);
});

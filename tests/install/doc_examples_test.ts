import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { ROOT, run } from "../support/process.ts";
import { tone } from "../support/signals.ts";
import { succeed } from "./support.ts";

/** What a page's text has introduced before its examples. A JSDoc example must stand alone. */
const GIVEN = {
  engine: `new (await import("@sonal/sonal")).SonicEngine()`,
  mixer:
    `new (await import("@sonal/sonal/ambient")).Mixer(new (await import("@sonal/sonal")).SonicEngine())`,
  token: `"secret"`,
  tokens: `ReadableStream.from(["Hello."])`,
  mcp:
    `new (await import("npm:@modelcontextprotocol/sdk@^1.32.3/client")).Client({ name: "a", version: "1" })`,
};

/** These need a fixed port, a server, an input or the speech model, so they are only type-checked. */
const NOT_RUN = /Deno\.serve|httpTransport|"synthesis"|\.announcements\.|\.stations\.|\.capture\(/;

function examplesIn(name, text) {
  const isPage = name.endsWith(".md");
  const plain = isPage ? text : text.replace(/^ *\* ?/gm, "");
  return [...plain.matchAll(/^ *```(?:ts|typescript)\b.*\n([^]*?)^ *```/gm)].map(([, code], i) => {
    const lacks = (word) =>
      new RegExp(`\\b${word}\\b`).test(code) && !new RegExp(`(const|using) ${word}\\b`).test(code);
    const given = Object.keys(GIVEN).filter((word) => isPage && lacks(word));
    return {
      file: `${name.replace(/\W/g, "_")}_${i + 1}.ts`,
      code: `${
        given.map((word) => `const ${word} = ${GIVEN[word]};`).join(" ")
      }\n${code}export {};`,
    };
  });
}

Deno.test("the examples in the docs and in JSDoc have sound types, and run", async () => {
  const places = [
    "README.md",
    "docs/*.md",
    "mod.ts",
    "src/*.ts",
    "ffi/*.ts",
    "cli/*.ts",
    "server/*.ts",
  ];
  const names = await succeed([
    "git",
    "grep",
    "--untracked",
    "-lE",
    "```(ts|typescript)",
    "--",
    ...places,
  ], { cwd: ROOT });
  const examples = names.trim().split("\n")
    .flatMap((name) => examplesIn(name, Deno.readTextFileSync(ROOT + name)));
  for (const expected of ["README_md_1.ts", "docs_library_md_1.ts", "mod_ts_1.ts"]) {
    assert.ok(examples.some(({ file }) => file === expected), expected);
  }

  using folder = new Folder();
  const paths = examples.map(({ file, code }) => folder.write(file, code));
  await succeed(["deno", "check", "--config", `${ROOT}deno.json`, ...paths]);

  const sound = folder.wav(tone(440, 4800), {}, "bell.wav");
  const long = ["rain.flac", "fire.flac", "song.flac", "talk.mp3"];
  for (const name of [...long, "chime.wav", "step.wav", "tick.wav", "cave.wav"]) {
    folder.encode(sound, name);
  }
  folder.write("tune_decoder.ts", `export { default } from "${ROOT}examples/tune_decoder.ts";`);
  // The cookbook has a test of its own.
  const runnable = examples.filter(({ file, code }) =>
    !NOT_RUN.test(code) && !file.includes("cookbook")
  ).map(({ file }) => file);
  // Some play without end, so the last line has to end the process.
  const all = folder.write(
    "all.ts",
    `for (const file of ${JSON.stringify(runnable)}) await import("./" + file);
    console.error("All ran.");
    Deno.exit(0);`,
  );
  const env = { ALSOFT_DRIVERS: "null", STILLPOINT_DATA_PATH: folder.path };
  const { code, stderr } = await run(all, [], { cwd: folder.path, env });
  assert.match(stderr, /All ran\.\n$/);
  assert.equal(code, 0);
});

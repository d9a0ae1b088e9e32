// No compiled program can be run here, as its runtime cannot be downloaded. So these read what one
// holds, and run the code that only it reaches with Deno told that it is compiled.
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { platformOf } from "../../ffi/native/packaged.ts";
import { loadOpenAL } from "../../ffi/openal/library.ts";
import { loadSndfile } from "../../ffi/sndfile/library.ts";
import { TARGETS } from "../../scripts/compile.ts";
import { openPinned } from "../../scripts/libraries/archives.ts";
import { expectTone } from "../../scripts/smoke/checks.ts";
import { toneFile } from "../../scripts/smoke/tone.ts";
import { waveEar } from "../../scripts/smoke/wave_ear.ts";
import { VERSION } from "../../src/support/version.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { CLI, program, ROOT, RUN } from "../support/process.ts";
import { ALL_FLAGS, attempt, cloneWorkingTree, denoCache, succeed, UNWANTED } from "./support.ts";

/** The settings and files in a compiled program. Each part follows its length in eight bytes. */
function contentsOf(path) {
  const bytes = Buffer.from(Deno.readFileSync(path).buffer);
  const part = (at) => bytes.subarray(at, at + Number(bytes.readBigUInt64LE(at - 8)));
  const start = bytes.lastIndexOf('{"argv":');
  const treeAt = bytes.indexOf('[{"Dir":', start);
  const data = part(treeAt + part(treeAt).length + 8);
  const filesIn = (entries, prefix) =>
    entries.flatMap(({ Dir, File }) => {
      if (Dir) return filesIn(Dir.e, `${prefix}${Dir.n}/`);
      return File ? [[prefix + File.n, data.subarray(File.o[0], File.o[0] + File.o[1])]] : [];
    });
  return {
    settings: JSON.parse(part(start)),
    files: new Map(filesIn(JSON.parse(part(treeAt)), "")),
  };
}

/** The checkout's files that a program can import when it runs. */
async function modulesOf(entry) {
  const { roots, modules } = JSON.parse(
    await succeed(["deno", "info", "--json", entry], { cwd: ROOT }),
  );
  const reached = new Set(roots);
  for (const url of reached) {
    const { dependencies = [] } = modules.find(({ specifier }) => specifier === url);
    for (const { code } of dependencies) {
      if (code?.specifier.startsWith("file:")) reached.add(code.specifier);
    }
  }
  return [...reached].map((url) => fileURLToPath(url).slice(ROOT.length));
}

Deno.test("the binary holds every module and the page, and no speech or test package", async () => {
  using home = new Folder();
  const cwd = home.at("clone");
  await cloneWorkingTree(cwd);
  const target = `${Deno.build.arch}-unknown-linux-gnu`;
  const libraries = `dist/libraries/${platformOf("linux", Deno.build.arch)}`;
  home.write(`clone/${libraries}/libopenal.so.1`, "a library");
  await succeed(["deno", "task", "compile", target], { cwd, env: { DENORT_BIN: Deno.execPath() } });
  const { settings, files } = contentsOf(`${cwd}/dist/${target}/sonal`);

  const needed = await modulesOf(CLI);
  for (const worker of ["audio", "decode", "speech"]) {
    assert.ok(needed.some((name) => name.endsWith(`/${worker}_worker.ts`)), worker);
  }
  assert.ok(needed.includes("server/http/page.json"));
  for (const name of needed) {
    assert.ok(files.get(name)?.equals(Deno.readFileSync(ROOT + name)), name);
  }

  assert.equal(String(files.get(`${libraries}/libopenal.so.1`)), "a library");

  const names = [...files.keys()];
  assert.ok(names.some((name) => name.includes("/@modelcontextprotocol/sdk/")));
  const packages = names.filter((name) => /\/\d[^/]*\/package\.json$/.test(name));
  assert.ok(packages.some((name) => name.includes("/zod/")));
  assert.deepEqual(packages.filter((name) => UNWANTED.test(name)), []);
  assert.deepEqual(names.filter((name) => /^(tests|scripts|server\/ui)\//.test(name)), []);

  const granted = Object.entries(settings.permissions)
    .filter(([name, list]) => name.startsWith("allow_") && name !== "allow_import" && list)
    .map(([name, list]) => `--${name.replace("_", "-")}${list.length > 0 ? `=${list}` : ""}`);
  assert.deepEqual(granted.sort(), ALL_FLAGS.toSorted());
});

Deno.test("the targets are Deno's, the workflow builds each, and another is refused", async () => {
  const { stderr } = await attempt(["deno", "compile", "--target", "none", CLI]);
  const targetsIn = (text) => [...new Set(text.match(/\b(x86_64|aarch64)-\w+-[\w-]+/g))].sort();
  assert.deepEqual(targetsIn(stderr), TARGETS.toSorted(), stderr);
  const workflow = Deno.readTextFileSync(`${ROOT}.github/workflows/binary.yml`);
  assert.deepEqual(targetsIn(workflow), TARGETS.toSorted());
  const refused = await attempt(["deno", "task", "compile", "amiga"], { cwd: ROOT });
  assert.match(refused.stderr, /There is no target "amiga"\. The targets are x86_64/);
  assert.equal(refused.code, 2);
});

/** Runs code as if it were in a compiled program at `path`. */
async function asCompiled(folder, path, code, { standalone = true, env } = {}) {
  const { stdout, stderr } = await program(
    folder,
    `Object.defineProperty(Deno, "build", { value: { ...Deno.build, standalone: ${standalone} } });
    Deno.execPath = () => "${path}";
    ${code}`,
    { env },
  );
  return stdout.trim() || stderr;
}

Deno.test("a compiled program takes the libraries beside it before the system's", async () => {
  using folder = new Folder();
  const system = [loadOpenAL().path, loadSndfile().path];
  const mapped = Deno.readTextFileSync("/proc/self/maps");
  const beside = ["libopenal", "libsndfile"].map((name) =>
    folder.write(`app/${name}.so.1`, Deno.readFileSync(mapped.match(`/\\S*/${name}\\.so\\S*`)[0]))
  );
  Deno.symlinkSync(folder.write("app/sonal", ""), folder.at("link"));
  const code = `import { loadOpenAL } from "${ROOT}ffi/openal/library.ts";
    import { loadSndfile } from "${ROOT}ffi/sndfile/library.ts";
    console.log(loadOpenAL().path, loadSndfile().path);`;
  const loaded = async (options) =>
    (await asCompiled(folder, folder.at("link"), code, options)).split(" ");

  assert.deepEqual(await loaded(), beside);
  assert.deepEqual(await loaded({ standalone: false }), system);
  assert.deepEqual(await loaded({ env: { SONAL_SNDFILE_PATH: system[1] } }), [
    beside[0],
    system[1],
  ]);
  folder.write("app/libopenal.so.1", "not a library");
  assert.deepEqual(await loaded(), [system[0], beside[1]]);
});

Deno.test("a clone loads its packaged library, and a compiled program unpacks it", async () => {
  using home = new Folder();
  await cloneWorkingTree(home.at("clone"));
  loadSndfile();
  const [system] = Deno.readTextFileSync("/proc/self/maps").match(/\/\S*\/libsndfile\.so\S*/);
  const packaged = home.write(
    `clone/dist/libraries/${platformOf("linux", Deno.build.arch)}/libsndfile.so.1`,
    Deno.readFileSync(system),
  );
  const code = `import { loadSndfile } from "./clone/ffi/sndfile/library.ts";
    console.log(loadSndfile().path);`;
  const env = { XDG_CACHE_HOME: home.at("cache"), DENO_DIR: await denoCache() };
  const loaded = (options) => asCompiled(home, home.at("sonal"), code, { env, ...options });
  assert.equal(await loaded({ standalone: false }), packaged);

  const unpacked = home.at(`cache/sonal/libraries/${VERSION}/libsndfile.so.1`);
  assert.equal(await loaded(), unpacked);
  Deno.truncateSync(unpacked, 100);
  assert.equal(await loaded(), unpacked);
  assert.equal(await loaded({ env: { ...env, SONAL_SNDFILE_PATH: system } }), system);
});

Deno.test("an archive of a library is refused unless it has the pinned hash", () => {
  const emptyZip = Uint8Array.from({ length: 22 }, (_, i) => [0x50, 0x4b, 5, 6][i] ?? 0);
  const pinned = "8739c76e681f900923b900c9df0ef75cf421d39cabb54650c4b9ad19b6a76d85";
  assert.deepEqual(Object.keys(openPinned("a.jar", emptyZip, pinned)), []);
  assert.throws(() => openPinned("a.jar", emptyZip.with(21, 1), pinned), /a\.jar has the SHA-256/);
});

Deno.test("a compiled program starts itself as the sidecar, but not without end", async () => {
  using folder = new Folder();
  const command = [Deno.execPath(), ...RUN, ...ALL_FLAGS, CLI].map((word) => `'${word}'`).join(" ");
  const path = folder.write("sonal", `#!/bin/sh\nexec ${command} "$@"`);
  Deno.chmodSync(path, 0o755);
  const play =
    `await using engine = new SonicEngine(new SidecarBackend({ handshakeTimeoutMs: 60_000 }));
    const source = { kind: "asset", asset_ref: "${folder.write("tone.wav", toneFile(440))}" };
    console.log(await engine.play(source).then((id) => engine.ended(id), String));`;
  const heard = await waveEar(folder.path)(async (env) =>
    assert.equal(await asCompiled(folder, path, play, { env }), "completed")
  );
  expectTone(heard, 440);

  const again = `Object.defineProperty(Deno, "args", { value: ["runtime"] });\n${play}`;
  assert.match(await asCompiled(folder, path, again), /must call main\(Deno\.args\)/);
});

Deno.test("a compiled program says that it cannot speak", async () => {
  using folder = new Folder();
  const code = `import { findModel } from "${ROOT}src/sources/speech/model/files.ts";
    await using engine = new SonicEngine(new OfflineBackend());
    console.log(await findModel().catch(({ sonic }) => sonic.code), ...(await engine.validate_assets()).errors);`;
  assert.match(
    await asCompiled(folder, Deno.execPath(), code),
    /^synthesis_not_configured A compiled Sonal cannot speak/,
  );
});

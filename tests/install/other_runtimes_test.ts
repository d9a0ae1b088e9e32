// Sonal's tarballs in an empty project, on Node and Bun. There is no Deno on the PATH, and the
// system's OpenAL Soft and libsndfile cannot be loaded.
import { Buffer } from "node:buffer";
import { dirname } from "node:path";
import { setUp } from "../../scripts/lib/processes.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { expectTone } from "../../scripts/smoke/checks.ts";
import { toneFile } from "../../scripts/smoke/tone.ts";
import { appFolder } from "../../src/support/folders.ts";
import { above, assert, until } from "../support/assert.ts";
import { tryRecipes } from "../support/cookbook.ts";
import { Folder, processesNaming } from "../support/files.ts";
import { ROOT } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { left, onsets, peak, tick } from "../support/signals.ts";
import { attempt, cloneWorkingTree, CONFIG, denoCache, earOf, succeed } from "./support.ts";

const MODEL = "kokoro-82m-v1.0";
const RUNTIMES = { "Node 20": "node20/node", "Node 26": "node26/node", Bun: "bun/bun" };

/** Gives the way to find each runtime's program, and the environment that they all run in. */
async function install(project) {
  const [packaged, runtimes] = (await setUp(`. "$root/scripts/lib/test_setup.sh"
    need_pinned_deno; need_packaged_libraries; need_other_runtimes
    printf '%s\\n%s' "$packaged" "$runtimes"`)).split("\n");
  using home = new Folder();
  const cwd = home.at("clone");
  await cloneWorkingTree(cwd);
  Deno.mkdirSync(`${cwd}/dist`);
  await succeed(["cp", "-r", dirname(packaged), `${cwd}/dist/libraries`]);
  await succeed(["npm", "run", "packages"], { cwd, seconds: 300 });
  const tarballs = [...Deno.readDirSync(`${cwd}/dist/packages`)]
    .map(({ name }) => `${cwd}/dist/packages/${name}`);
  assert.equal(tarballs.length, 2);
  project.write("package.json", `{ "type": "module" }`);
  const flags = ["--no-audit", "--no-fund", "--prefer-offline", "--ignore-scripts"];
  await succeed(["npm", "install", ...flags, ...tarballs], { cwd: project.path, seconds: 300 });

  // The loader gives up on a name when the first file that it finds is no library.
  for (const name of ["libopenal.so.1", "libopenal.so", "libsndfile.so"]) {
    project.write(`hidden/${name}`, "");
  }
  // libpulse itself needs libsndfile, so it gets a copy that lacks a function that Sonal binds.
  const spoilt = Buffer.from(Deno.readFileSync(`${packaged}/libsndfile.so.1`));
  spoilt.write("no", spoilt.indexOf("sf_version_string"));
  project.write("hidden/libsndfile.so.1", spoilt);
  // The cache starts with the model alone, so the speech packages must be fetched.
  await succeed([`${ROOT}scripts/sonal`, "say", "Hello.", "--out", home.at("hello.wav")], {
    seconds: 600,
  });
  Deno.mkdirSync(project.at("cache/sonal"), { recursive: true });
  Deno.symlinkSync(`${appFolder("cache")}/${MODEL}`, project.at(`cache/sonal/${MODEL}`));
  const env = {
    PATH: "/nonexistent",
    LD_LIBRARY_PATH: project.at("hidden"),
    XDG_CACHE_HOME: project.at("cache"),
    DENO_DIR: await denoCache(),
  };
  return { env, bin: (name) => `${runtimes}/${name.replace("/", "/node_modules/.bin/")}` };
}

function spawn(program, args, options) {
  const pipes = { stdin: "null", stdout: "piped", stderr: "piped" };
  return new Deno.Command(program, { args, ...pipes, ...options }).spawn();
}

Deno.test("Node and Bun, from the tarballs", async (t) => {
  needs("model", "device");
  using project = new Folder();
  const { env, bin } = await install(project), options = { cwd: project.path, env };
  const node = bin(RUNTIMES["Node 20"]), sonal = [node, project.at("node_modules/.bin/sonal")];
  const write = (code) =>
    project.write("app.mjs", `import { OpenALBackend, SonicEngine } from "@sonal/sonal";\n${code}`);
  await using pulse = await Pulse.start("a");
  project.write("tone.wav", toneFile(1000));
  project.wav(tick(), {}, "tick.wav");

  await t.step("the command plays with npm's Deno and the packaged libraries", async () => {
    const report = JSON.parse((await attempt([...sonal, "doctor", "--json"], options)).stdout);
    assert.deepEqual([report.openal.copy, report.sndfile.copy], ["packaged", "packaged"]);
    expectTone(await earOf(pulse)(() => succeed([...sonal, "play", "tone.wav"], options)), 1000);
    const named = { ...options, env: { ...env, SONAL_SNDFILE_PATH: "libsndfile.so.1" } };
    assert.match(
      (await attempt([...sonal, "doctor"], named)).stdout,
      /does not load as libsndfile/,
    );
  });

  await t.step("the types hold for TypeScript's own compiler", async () => {
    project.write(
      "typed.ts",
      `import { SonicEngine } from "@sonal/sonal";
      import { Mixer } from "@sonal/sonal/ambient";
      export const mixer: Mixer = new Mixer(new SonicEngine());
      export const id: string = await new SonicEngine().play({ kind: "generator", sound: "ocean" });
      // @ts-expect-error: there is no such kind.
      await new SonicEngine().play({ kind: "vinyl" });`,
    );
    const flags = "--noEmit --strict --skipLibCheck --module nodenext --target esnext".split(" ");
    await succeed([node, bin("compilers/tsc"), ...flags, "typed.ts"], options);
  });

  for (const name of ["offline.mjs", "halve.mjs"]) {
    project.write(name, Deno.readFileSync(`${ROOT}tests/install/programs/${name}`));
  }
  async function offlineOn(...command) {
    using data = new Folder();
    const own = { cwd: data.path, env: { ...env, STILLPOINT_DATA_PATH: data.path } };
    const printed = await succeed([...command, project.at("offline.mjs")], own);
    return printed.replaceAll(data.path, "");
  }
  const onDeno = await offlineOn("deno", "run", "-A", "--node-modules-dir=manual");
  assert.match(onDeno, /^handles \[384000,true,[^]*^presets \[true,true\]/m);

  for (const [title, path] of Object.entries(RUNTIMES)) {
    const runtime = bin(path);
    await t.step(`${title} renders the same samples as Deno`, async () => {
      assert.equal(await offlineOn(runtime), onDeno);
    });

    await t.step(`${title} plays a file, and ends by itself`, async () => {
      const app = write(`const backend = new OpenALBackend();
        let tapped = 0;
        backend.tap((stereo) => tapped = Math.max(tapped, ...stereo));
        const { ended } = await new SonicEngine(backend).start("tone.wav");
        ended.then((reason) => console.log(reason, tapped.toFixed(2)));`);
      const run = async () =>
        assert.equal(await succeed([runtime, app], options), "completed 0.25\n");
      expectTone(await earOf(pulse)(run), 1000);
      await until(() => processesNaming(project.path).length === 0);
    });

    await t.step(`${title} waits for an echo`, async () => {
      const app = write(`const chain = [{ type: "delay", ms: 400, feedback: 0.5 }];
        await new SonicEngine().start("tick.wav", { chain });`);
      const heard = await earOf(pulse)(() => succeed([runtime, app], options));
      above(onsets(left(heard), 0.01).length, 3);
    });

    await t.step(`${title} takes its child with it when it is killed`, async () => {
      const app = write(`await new SonicEngine().start("tone.wav", { loop: true });`);
      const child = spawn(runtime, [app], options);
      await until(async () => peak(await pulse.a.next(0.1)) > 0.1).finally(() =>
        child.kill("SIGKILL")
      );
      await child.output();
      await until(() => processesNaming(project.path).length === 0);
      await until(async () => peak(await pulse.a.next(0.1)) === 0);
    });

    await t.step(`${title} plays on after its child has died`, async () => {
      const app = write(`const backend = new OpenALBackend(), engine = new SonicEngine(backend);
        let tapped = 0;
        backend.tap((stereo) => tapped = Math.max(tapped, ...stereo));
        await engine.set_volume("master", 0.4);
        const first = await engine.start("tone.wav", { loop: true, initial_volume: 0 });
        process.kill(backend.sidecar.pid, "SIGKILL");
        const reason = await first.ended.catch(() => "error");
        console.log(reason, await (await engine.start("tone.wav")).ended, tapped.toFixed(2));`);
      assert.equal(await succeed([runtime, app], options), "error completed 0.10\n");
    });

    await t.step(`${title} is told what runs only on Deno`, async () => {
      const app = project.write(
        "app.mjs",
        `import { Context } from "@sonal/sonal/openal"; Context;`,
      );
      const { code, stderr } = await attempt([runtime, app], options);
      assert.match(stderr, /rror: @sonal\/sonal\/openal runs only on Deno, as it calls OpenAL/);
      assert.equal(code, 1);
      const entries = JSON.stringify(Object.keys(CONFIG.exports));
      const each = write(`for (const entry of ${entries}) {
        console.log(await import("@sonal/sonal" + entry.slice(1)).then(
          () => entry, ({ message }) => /runs only on Deno/.test(message) || message));
      }`);
      const printed = await succeed([runtime, each], options);
      assert.equal(printed, ".\ntrue\n./ambient\n./client\ntrue\ntrue\ntrue\n");
    });
  }

  await t.step("every recipe of the cookbook runs on each", async () => {
    // The recipes mostly wait for their sounds, so the runtimes go side by side.
    const faults = await Promise.all(
      Object.entries(RUNTIMES).map(async ([title, path], i) => {
        await using own = await Pulse.startAnother("a");
        const found = [], script = project.at(`recipe${i}.mjs`);
        async function launch(code, args, given) {
          const source = project.write(`recipe${i}.ts`, code);
          await succeed([
            bin("compilers/esbuild"),
            source,
            "--target=node20",
            `--outfile=${script}`,
          ]);
          return spawn(bin(path), [script, ...args], { ...given, env: { ...env, ...given.env } });
        }
        const step = (recipe, check) =>
          check().catch((error) => found.push(`${title}, ${recipe}: ${error.message}`));
        await tryRecipes(own, launch, step);
        return found;
      }),
    );
    assert.deepEqual(faults.flat(), []);
  });
});

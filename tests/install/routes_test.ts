// Each way to install, from a clone of the working tree and with an empty Deno cache.
import { pathToFileURL } from "node:url";
import { expectTone } from "../../scripts/smoke/checks.ts";
import { toneFile } from "../../scripts/smoke/tone.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { ROOT } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { Server } from "../support/server.ts";
import { Registry } from "./registry.ts";
import {
  ALL_FLAGS,
  attempt,
  cloneWorkingTree,
  CONFIG,
  earOf,
  flagsIn,
  GUIDE,
  mainJob,
  onlyNeededPackages,
  PATH,
  succeed,
} from "./support.ts";

const ENTRIES = Object.keys(CONFIG.exports).map((key) => CONFIG.name + key.slice(1));

/** A user's program: it imports every entry point, and plays in its own process and in a child. */
async function playAsLibrary(
  pulse,
  project,
  env,
  { locate = (name) => name, flags = [], prepare = () => "app.ts" } = {},
) {
  project.write("1000.wav", toneFile(1000));
  project.write("1200.wav", toneFile(1200));
  project.write(
    "app.ts",
    `${ENTRIES.map((entry) => `import "${locate(entry)}";`).join("\n")}
    import { OpenALBackend, SidecarBackend, SonicEngine } from "${locate(CONFIG.name)}";
    console.log("The program runs.");
    await Promise.all([new OpenALBackend(), new SidecarBackend({ handshakeTimeoutMs: 60_000 })].map(async (backend, i) => {
      await using engine = new SonicEngine(backend);
      await engine.ended(await engine.play({ kind: "asset", asset_ref: 1000 + 200 * i + ".wav" }));
    }));`,
  );
  const command = [
    "deno",
    "run",
    "--allow-ffi",
    "--allow-read",
    "--allow-run",
    ...flags,
    await prepare(),
  ];
  const heard = await earOf(pulse)(async () =>
    assert.equal(await succeed(command, { cwd: project.path, env }), "The program runs.\n")
  );
  expectTone(heard, 1000);
  expectTone(heard, 1200);
}

async function fromClone(t) {
  using home = new Folder();
  using elsewhere = new Folder();
  const env = { DENO_DIR: home.at("cache"), DENO_INSTALL_ROOT: home.at("deno"), PATH };
  await cloneWorkingTree(home.at("a clone"));
  const [documented] = /^deno install -g(.*\\\n)*.*/m.exec(GUIDE);
  assert.deepEqual(flagsIn(documented), ALL_FLAGS);
  await succeed(["sh", "-c", documented], { cwd: home.at("a clone"), env });
  const shim = home.at("deno/bin/sonal");
  {
    await using pulse = await Pulse.start("a");
    await mainJob(t, pulse, [shim], elsewhere.path, env);
    await t.step("a project that links the clone plays with the library", async () => {
      using project = new Folder();
      project.write("deno.json", JSON.stringify({ links: [home.at("a clone")] }));
      await playAsLibrary(pulse, project, env);
    });
    const under = (root) => (name) =>
      root + CONFIG.exports[name.replace(CONFIG.name, ".")].slice(2);
    const locate = under(pathToFileURL(home.at("a clone/")));
    await t.step("so does one with no config that imports it by path, and its bundle", async () => {
      using project = new Folder();
      await playAsLibrary(pulse, project, env, { locate });
      const prepare = () =>
        succeed(["deno", "bundle", "--output=out/app.js", "app.ts"], { cwd: project.path }).then(
          () => "out/app.js",
        );
      await playAsLibrary(pulse, project, env, { locate, prepare });
    });
    await t.step("and one that imports it over HTTP", async () => {
      using project = new Folder();
      await using site = new Server(async ({ url }) =>
        new Response(await Deno.readFile(home.at(`a clone${new URL(url).pathname}`)), {
          headers: {
            "content-type": url.endsWith(".json") ? "application/json" : "text/typescript",
          },
        })
      );
      await playAsLibrary(pulse, project, env, {
        locate: under(site.url("")),
        flags: ["--allow-import"],
      });
    });
  }
  await t.step("no speech or test package came", () => onlyNeededPackages(home.at("cache/npm")));

  await t.step("the smoke script passes it, except as a binary", async () => {
    const { code, stdout } = await attempt(["deno", "task", "smoke", "--binary", shim], {
      cwd: ROOT,
    });
    assert.deepEqual(stdout.match(/^\w+/gm), [...Array(5).fill("ok"), "FAILED", "FAILED"], stdout);
    assert.match(stdout, /not copies of its own.*\n.*did not say that it is compiled/);
    assert.equal(code, 1);
  });
}

async function fromRegistry(t) {
  using home = new Folder();
  using project = new Folder();
  await using registry = new Registry();
  await cloneWorkingTree(home.at("clone"));
  // The types are checked by `deno publish --dry-run`.
  const flags = ["--token=local", "--no-provenance", "--no-check", "--allow-slow-types"];
  await succeed(["deno", "publish", ...flags], {
    cwd: home.at("clone"),
    env: { JSR_URL: registry.url },
  });
  Deno.removeSync(home.at("clone"), { recursive: true });

  await t.step("it has no text or bytes import, which JSR refuses and a dry run does not", () => {
    const modules = [...registry.files].filter(([name]) => name.endsWith(".ts"));
    const types = modules.flatMap((
      [, bytes],
    ) => [...new TextDecoder().decode(bytes).matchAll(/\bwith:?\s*{\s*type: "(\w+)"/g)]);
    assert.deepEqual(new Set(types.map(([, type]) => type)), new Set(["json"]));
  });

  const env = { DENO_DIR: home.at("cache"), JSR_URL: registry.url };
  await succeed(["deno", "add", "jsr:@sonal/sonal"], { cwd: project.path, env });
  await using pulse = await Pulse.start("a");
  await t.step("a program plays with the library", () => playAsLibrary(pulse, project, env));
  using elsewhere = new Folder();
  const command = [Deno.execPath(), "run", ...ALL_FLAGS, "jsr:@sonal/sonal/cli"];
  await mainJob(t, pulse, command, elsewhere.path, env);
  await t.step("no speech or test package came", () => onlyNeededPackages(home.at("cache/npm")));
}

async function installWithNpm(project, fromGit) {
  using home = new Folder();
  const [cwd, tarball] = [home.at("clone"), home.at("sonal.tgz")];
  await cloneWorkingTree(cwd);
  if (!fromGit) await succeed(["deno", "pack", "--output", tarball], { cwd });
  const flags = ["--no-audit", "--no-fund", "--prefer-offline"];
  project.write("package.json", "{}");
  await succeed(["npm", "install", ...flags, fromGit ? `git+file://${cwd}` : tarball], {
    cwd: project.path,
    seconds: 300,
  });
}

async function fromNpm(t, project, command, folder) {
  using cache = new Folder();
  const env = { DENO_DIR: cache.path };
  const options = { cwd: project.path, env };
  await using pulse = await Pulse.start("a");
  await t.step("a program plays with the library", () => playAsLibrary(pulse, project, env));
  await t.step("its types hold", async () => {
    project.write(
      "typed.ts",
      `import { SonicEngine } from "@sonal/sonal";
      const id: string = await new SonicEngine().play({ kind: "generator", sound: "ocean" });
      // @ts-expect-error: there is no such kind.
      await new SonicEngine().play({ kind: "vinyl" });`,
    );
    await succeed(["deno", "check", "typed.ts"], options);
  });
  await mainJob(t, pulse, command, folder, { ...env, PATH });
  await t.step("if the speech packages cannot be fetched, it says how to add them", async () => {
    await using registry = new Server(() => new Response(null, { status: 404 }));
    const model = ["config.json", "tokenizer.json", "tokenizer_config.json", "onnx/model.onnx"];
    for (const name of model) project.write(`model/${name}`, "{}");
    const { stderr } = await attempt([...command, "say", "Hello."], {
      cwd: project.path,
      env: {
        ...env,
        SONAL_MODEL_PATH: project.at("model"),
        XDG_CACHE_HOME: cache.path,
        NPM_CONFIG_REGISTRY: registry.url(""),
      },
    });
    const advice = /Add them with: (.*)/.exec(stderr)?.[1];
    assert.ok(advice && Deno.readTextFileSync(`${ROOT}docs/node.md`).includes(advice), stderr);
  });
  await t.step("no speech or test package came", () => onlyNeededPackages(project.path));
}

Deno.test("the main job, by each route", async (t) => {
  needs("device");
  using project = new Folder();
  using cloned = new Folder();
  // npm is slow, so it works while the other routes are tried.
  const installing = installWithNpm(project, false).then(() => installWithNpm(cloned, true));
  installing.catch(() => {});
  await t.step("deno install -g from a clone", fromClone);
  await t.step("a jsr: import from a local registry, with no source on disk", fromRegistry);
  await t.step("the tarball from deno pack, in an empty project", async (t) => {
    await installing;
    await fromNpm(t, project, [
      Deno.execPath(),
      "run",
      ...ALL_FLAGS,
      project.at("node_modules/@sonal/sonal/cli/main.js"),
    ], project.path);
  });
  await t.step("npm install from git, with its command run from elsewhere", async (t) => {
    using elsewhere = new Folder();
    await installing;
    await fromNpm(t, cloned, [cloned.at("node_modules/.bin/sonal")], elsewhere.path);
  });
});

Deno.test("the smoke script fails a program that exits 0 in silence", async () => {
  const { code, stdout } = await attempt(["deno", "task", "smoke", "/bin/true"], { cwd: ROOT });
  assert.deepEqual(stdout.match(/^\w+/gm), Array(5).fill("FAILED"), stdout);
  assert.equal(code, 1);
});

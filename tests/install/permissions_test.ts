// The tables in docs/installing.md, run as they stand and with each flag taken away.
import { playOverMcp } from "../../scripts/smoke/mcp_play.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { linesOf } from "../../src/remote/wire/lines.ts";
import { findModel } from "../../src/sources/speech/model/files.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { CLI, ROOT, run, sonal, start } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { Server } from "../support/server.ts";
import { tone } from "../support/signals.ts";
import { attempt, CONFIG, flagsIn, GUIDE, PATH, succeed } from "./support.ts";

const PLAYING = ["--allow-ffi", "--allow-read"];
/** Kept where it is when XDG_CACHE_HOME moves. */
const DENO_DIR = JSON.parse(await succeed(["deno", "info", "--json"])).denoDir;

/** The rows of the table under that heading, as a name and its flags. */
function table(heading) {
  const rows = GUIDE.split(new RegExp(`^\\| ${heading} .*\n.*\n`, "m"))[1].split("\n\n")[0];
  return rows.split("\n").map((row) => row.split("|"))
    .map(([, name, flags]) => [name.replaceAll("`", "").trim(), flagsIn(flags)]);
}

/** Each job takes flags, and gives whether it was done and all that was said. */
function jobsIn(folder, server) {
  const sound = folder.wav(tone(440, 4800), {}, "tone.wav");
  const aac = folder.encode(sound, "tone.m4a");
  const unique = (name) => folder.at(`${crypto.randomUUID()}${name}`);
  // Deno lets a list of programs run only while LD_LIBRARY_PATH is empty.
  const env = {
    PATH,
    LD_LIBRARY_PATH: "",
    ALSOFT_DRIVERS: "null",
    XDG_DATA_HOME: folder.at("data"),
  };
  const options = (permissions, more) => ({
    permissions,
    cwd: folder.path,
    env: { ...env, ...more },
  });
  const outcome = ({ code, stdout, stderr }, pattern) => ({
    done: code === 0 && pattern.test(stdout + stderr),
    said: stdout + stderr,
  });
  const cli = (args, pattern = /^/, base = []) => async (flags) =>
    outcome(await sonal(args(), options([...base, ...flags])), pattern);
  const code = (text, pattern) => {
    const path = folder.write(
      `${crypto.randomUUID()}.ts`,
      `import * as sonal from "@sonal/sonal";
      const nothing = () => new sonal.SonicEngine(new sonal.NullBackend());\n${text}`,
    );
    return async (flags) => outcome(await run(path, [], options(flags)), pattern);
  };
  const backend = (name, wait, settings = "") =>
    code(
      `const backend = new sonal.${name}(${settings});
      await using engine = new sonal.SonicEngine(backend);
      const id = await engine.play({ kind: "asset", asset_ref: "tone.wav" });
      ${wait}; console.log(await engine.ended(id));`,
      /^(completed|stopped)\n$/,
    );
  const mcp = (script, ...args) => async (flags) => {
    const child = start(script, args, { ...options(flags), stdin: "piped" });
    const said = await playOverMcp(child, sound).then(() => "", String);
    return { done: !said, said };
  };
  const serve = (base, isDone) => async (flags) => {
    const XDG_DATA_HOME = unique("");
    const child = start(
      CLI,
      ["serve", "--port", "0"],
      options([...base, ...flags], { XDG_DATA_HOME }),
    );
    let said = "", error = "It never listened.";
    for await (const { text } of linesOf(child.stderr, Infinity)) {
      said += text;
      const link = /^Sonal is at (\S+)/.exec(text)?.[1];
      if (!link) continue;
      const added = await fetch(`${link}api/layers/add`, {
        method: "POST",
        body: '{"soundId":"ocean"}',
      });
      error = (await added.json()).error ?? "";
      child.kill();
    }
    await Promise.all([child.stdout.cancel(), child.status]);
    return { done: await isDone(error, `${XDG_DATA_HOME}/sonal`), said: said + error };
  };

  return {
    NullBackend: backend("NullBackend", "await engine.stop(id)"),
    OfflineBackend: backend("OfflineBackend", "await backend.render(9600)"),
    OpenALBackend: backend("OpenALBackend", ""),
    SidecarBackend: backend("SidecarBackend", "", "{ handshakeTimeoutMs: 60_000 }"),
    "./openal": code(
      `import { open } from "@sonal/sonal/openal";
      using session = open();
      console.log(session.context.extensions);`,
      /AL_EXT_FLOAT32/,
    ),
    "./ambient": code(
      `import { Mixer } from "@sonal/sonal/ambient";
      await using engine = nothing();
      await new Mixer(engine).add("ocean");
      console.log((await engine.list_playbacks()).length);`,
      /^1\n$/,
    ),
    "./mcp": async (flags) => {
      const path = folder.write(
        "mcp.ts",
        `import { NullBackend, SonicEngine } from "@sonal/sonal";
        import { serveMcp } from "@sonal/sonal/mcp";
        await using engine = new SonicEngine(new NullBackend());
        await serveMcp({ engine });`,
      );
      const params = { name: "set_layer", arguments: { sound: "ocean" } };
      const request = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params });
      return await converse(
        start(path, [], { ...options(flags), stdin: "piped" }),
        request,
        /"soundId":"ocean"/,
      );
    },
    "./http": code(
      `import { Mixer } from "@sonal/sonal/ambient";
      import { createApp } from "@sonal/sonal/http";
      const app = createApp({ mixer: new Mixer(nothing()) });
      const { addr } = Deno.serve({ hostname: "127.0.0.1", port: 0 }, app.fetch);
      console.log(await (await fetch("http://127.0.0.1:" + addr.port + "/api/sounds")).text());
      Deno.exit(0);`,
      /heavy-rain/,
    ),
    "./client": code(
      `import { httpTransport, SonicClient } from "@sonal/sonal/client";
      await new SonicClient(httpTransport("${server.url("")}")).stop_all();`,
      /^$/,
    ),
    "sonal play": cli(() => ["play", sound]),
    "sonal mix": cli(() => ["mix", "ocean", "--duration", "0.1"]),
    "sonal devices": cli(() => ["devices"], /No Output/),
    "sonal mcp": mcp(CLI, "mcp"),
    "sonal runtime": (flags) =>
      converse(
        start(CLI, ["runtime"], { ...options(flags), stdin: "piped" }),
        JSON.stringify({ id: 1, method: "load_asset", params: { asset_ref: sound } }),
        /"duration_ms":100\b/,
      ),
    "sonal say": cli(() => ["say", "Hi."]),
    "sonal doctor": cli(() => ["doctor"], /^(\w+ +ok .*\n)+ +Only speaking.*\n$/),
    "sonal record": (flags) =>
      sonal(
        ["record", unique(".wav"), "--duration", "0.1"],
        options(flags, { ALSOFT_DRIVERS: "pulse" }),
      ).then((result) => outcome(result, /^/)),
    "sonal serve": serve([], (error) => !error),
    "sonal ctl": cli(() => ["ctl", "stop", "--url", server.url("")]),
    async "sonal service"(flags) {
      // The service that this replaces is said to be running, so the test's server may hold its port.
      const home = crypto.randomUUID(), { port } = new URL(server.url(""));
      folder.write(`${home}/systemd/user/sonal.service`, `ExecStart=sonal serve --port ${port}`);
      Deno.chmodSync(folder.write(`${home}/systemctl`, "#!/bin/sh\necho active"), 0o755);
      const more = { XDG_CONFIG_HOME: folder.at(home), PATH: `${folder.at(home)}:${PATH}` };
      const result = await sonal(["service", "install", "--port", port], options(flags, more));
      return outcome(result, /Sonal is at/);
    },
    "sonal sounds": cli(() => ["sounds"], /heavy-rain/),
    "sonal voices": cli(() => ["voices"], /af_heart/),
    "sonal completions": cli(() => ["completions", "--suggest", "--", "mix", "oc"], /ocean/),

    "--out": cli(() => ["play", sound, "--out", unique(".flac")], /Wrote/, PLAYING),
    "Playing a URL": cli(() => ["play", server.url("tone.wav")], /Playing/, PLAYING),
    "Formats that need ffmpeg": cli(() => ["play", aac], /Playing/, PLAYING),
    "Languages other than English": cli(() => ["say", "Sol.", "--voice", "ef_dora"], /^/, [
      ...PLAYING,
      "--allow-env",
    ]),
    Presets: code(
      `import { PresetStore } from "@sonal/sonal/ambient";
      const { name } = await new PresetStore().save("Calm", [{ soundId: "ocean", volume: 1 }]);
      console.log((await new PresetStore().find(name)).layers);`,
      /ocean/,
    ),
    "Keeping the last mix": serve(
      [...PLAYING, "--allow-net"],
      async (_, data) => (await attempt(["grep", "-r", "ocean", data])).code === 0,
    ),
    async "Downloading the model"(flags) {
      const more = { XDG_CACHE_HOME: unique(""), HF_ENDPOINT: server.url(""), DENO_DIR };
      const { stderr } = await sonal(
        ["say", "Hi."],
        options([...PLAYING, "--allow-env", ...flags], more),
      );
      // It comes this far only with every file, though they hold no model.
      return { done: stderr.includes("Could not load the speech model"), said: stderr };
    },
  };
}

/** Sends a server one line, and takes the first that it answers with. */
async function converse(child, request, pattern) {
  const writer = child.stdin.getWriter();
  await writer.write(new TextEncoder().encode(request + "\n"));
  const lines = linesOf(child.stdout, Infinity);
  const answer = (await lines.next()).value?.text ?? "";
  await writer.close();
  const [log] = await Promise.all([
    new Response(child.stderr).text(),
    Array.fromAsync(lines),
    child.status,
  ]);
  return { done: pattern.test(answer), said: answer + log };
}

Deno.test("each row of permissions is enough, and a missing flag is named", async (t) => {
  needs("device");
  if ((await findModel()).missing.length > 0) {
    await sonal(["say", "Hi."], { env: { ALSOFT_DRIVERS: "null" } });
  }
  using folder = new Folder();
  await using server = new Server(({ url }) =>
    url.endsWith(".wav")
      ? new Response(Deno.readFileSync(folder.at("tone.wav")))
      : Response.json({ ok: true })
  );
  await using _ = await Pulse.start("a");
  const jobs = jobsIn(folder, server);
  const rows = [...table("Entry point"), ...table("Feature")];
  assert.deepEqual(rows.map(([name]) => name).sort(), Object.keys(jobs).sort());

  for (const [name, flags] of rows) {
    await t.step(name, async () => {
      const [whole, ...lacking] = await Promise.all(
        [flags, ...flags.map((_, i) => flags.toSpliced(i, 1))].map((some) => jobs[name](some)),
      );
      assert.ok(whole.done, whole.said);
      for (const [i, { done, said }] of lacking.entries()) {
        assert.ok(!done, `${flags[i]} is not needed`);
        assert.ok(said.includes(flags[i].split("=")[0]), `without ${flags[i]} it said: ${said}`);
      }
    });
  }
});

Deno.test("every command and export has a row, and scripts/sonal grants it", async () => {
  const rows = new Map(table("Entry point"));
  for (const key of Object.keys(CONFIG.exports)) {
    assert.ok(rows.has(key) || key === "." || key === "./cli", key);
  }
  using folder = new Folder();
  const [, version] = /DENO_VERSION=(.*)/.exec(
    Deno.readTextFileSync(`${ROOT}scripts/lib/setup.sh`),
  );
  Deno.chmodSync(folder.write(`sonal/tools/deno-${version}/deno`, '#!/bin/sh\necho "$@"'), 0o755);
  const env = { XDG_CACHE_HOME: folder.path };
  for (const command of (await sonal(["--help"])).stdout.match(/(?<=^ {2})[a-z]+(?= {2})/gm)) {
    const granted = flagsIn(await succeed([`${ROOT}scripts/sonal`, command], { env }));
    const needed = rows.get(`sonal ${command}`).map((flag) => flag.split("=")[0]);
    assert.deepEqual(needed.filter((flag) => !granted.includes(flag)), [], command);
    assert.ok(!granted.includes("--allow-all"), command);
    assert.equal(granted.includes("--allow-ffi"), needed.includes("--allow-ffi"), command);
  }
});

Deno.test("the tasks and scripts/sonal take paths from the folder that they are run in", async () => {
  using folder = new Folder();
  folder.wav(tone(440, 4800), {}, "tone.wav");
  const task = ["task", "--quiet", "--config", `${ROOT}deno.json`];
  const options = {
    cwd: folder.path,
    env: { PATH, INIT_CWD: folder.path, ALSOFT_DRIVERS: "null" },
  };
  await succeed(["deno", ...task, "sonal", "play", "tone.wav", "--out", "a.flac"], options);
  await succeed([`${ROOT}scripts/sonal`, "play", "a.flac", "--out", "b.wav"], options);
  assert.deepEqual(folder.names, ["a.flac", "b.wav", "tone.wav"]);
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
  const args = [...task, "mcp", "--allow-dir", "."];
  await playOverMcp(
    new Deno.Command(Deno.execPath(), { args, ...options, ...pipes }).spawn(),
    "b.wav",
  );
});

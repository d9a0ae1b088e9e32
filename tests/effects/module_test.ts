import { SidecarBackend, SonicEngine } from "../../mod.ts";
import { assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { mcpClient } from "../support/mcp.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { channel, click, INAUDIBLE, left, peak, RATE, steady, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

let count = 0;
const effect = (folder, body, params, top = "") => ({
  type: "module",
  params,
  url: new URL(`file://${
    folder.write(
      `effect-${count++}.ts`,
      `${top}
    export default (format: { sample_rate: number; channels: number }) => {
      let frames = 0;
      return { process(channels: Float32Array[], params: any): void { ${body}; frames += channels[0].length; } };
    };`,
    )
  }`),
});
const SCALE =
  "for (const each of channels) each.forEach((sample, i) => each[i] = sample * params.level)";

Deno.test("a module is given the format and its params, whose numbers ramp", async () => {
  await using studio = new Studio({ layout: "quad" });
  const body =
    `${SCALE}; channels[3].fill(params.shape.marks[0] * format.channels / format.sample_rate)`;
  const voice = (await studio.load(steady(0.5, 100))).play({
    loop: true,
    chain: [effect(studio.folder, body, { level: 1, shape: { marks: [3000] } })],
  });
  voice.set_effect(0, { params: { level: 0 } }, { at_ms: 10, ms: 100 });
  const output = await studio.render(0.2);
  sameSamples(
    channel(output, 0, 4),
    steady(0, 9600).map((_, i) => Math.max(0, Math.min(0.5, 0.5 - (i - 480) / 9600))),
    1e-3,
  );
  assert.equal(output.at(-1), 0.25);
});

Deno.test("a module that fails is bypassed with no click, and reported once with its URL", async () => {
  const faults = {
    'throw new Error("oops")': /threw: oops/,
    "channels[1][3] = NaN": /NaN or infinity/,
    "channels[0].fill(1e39)": /NaN or infinity/,
    "channels.pop()": /length of a channel/,
    "return Promise.reject(1) as never": /async/,
  };
  for (const [fault, report] of Object.entries(faults)) {
    await using studio = new Studio();
    const faulty = effect(studio.folder, `${SCALE}; if (frames > 5000) ${fault}`, { level: 0.5 });
    await studio.engine.set_chain("master", [faulty, { type: "gain", db: 0 }]);
    (await studio.load(steady(0.5, 100))).play({ loop: true });
    const output = left(await studio.render(0.5));
    assert.deepEqual([output[0], output.at(-1)], [0.25, 0.5]);
    below(click(output, 0), INAUDIBLE);
    assert.equal(studio.warnings.length, 1);
    assert.match(studio.warnings[0], report);
    assert.ok(studio.warnings[0].includes(faulty.url.href));
  }
});

Deno.test("a module that cannot be loaded is refused, and one that cannot be made is bypassed", async () => {
  await using studio = new Studio();
  const { engine } = studio, module = (url) => [{ type: "module", url }];
  await engine.set_chain("main", [{ type: "gain", db: -20 }]);
  await fails(engine.set_chain("main", module("file:///absent.ts")), "invalid_params", "absent.ts");
  await fails(
    engine.set_chain("main", module("./near.ts")),
    "invalid_params",
    "import.meta.resolve",
  );
  await fails(
    engine.set_chain("main", module("data:text/javascript,export default 5")),
    "invalid_params",
    "a function",
  );
  await fails(
    engine.set_chain("main", [{ ...module("file:///a.ts")[0], params: { f() {} } }]),
    "invalid_params",
    "plain data",
  );
  (await studio.load(steady(0.5, 100))).play({
    loop: true,
    chain: module("data:text/javascript,export default () => { throw 7 }"),
  });
  near((await studio.render(0.1)).at(-1), 0.05, 1e-7);
  assert.match(studio.warnings.join(), /^The effect .* threw: 7$/);
});

Deno.test("a module that never falls silent is faded out half a minute after its voice", async () => {
  await using studio = new Studio({ sample_rate: 8000 });
  await studio.engine.set_chain("main", [effect(studio.folder, "channels[0].fill(0.1)")]);
  (await studio.load(steady(0, 10))).play();
  const output = left(await studio.rest());
  near(output.length / 8000, 30, 0.3);
  below(click(output, 0), INAUDIBLE);
});

realTimeTest("loading a slow module does not interrupt what plays", async () => {
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine();
  await engine.play({ kind: "samples", data: tone(400, 4800), sample_rate: RATE, channels: 1 }, {
    loop: true,
    fade_in_ms: 50,
  });
  await pulse.a.next(0.4);
  const stall = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);";
  await engine.set_chain("master", [effect(pulse.folder, SCALE, { level: 0.5 }, stall)]);
  near(peak((await pulse.a.next(1)).subarray(-4800)), 0.25, 1e-3);
  below(click(left(pulse.a.samples()), 400), INAUDIBLE);
  assert.deepEqual(events.underrun, []);
});

Deno.test("HTTP, MCP and the runtime refuse a module wherever it is, and the first two a microphone", async () => {
  await using pulse = await Pulse.start("a");
  const { folder } = pulse,
    trap = effect(folder, "", {}, `Deno.writeTextFileSync("${folder.at("ran")}", "");`);
  const chain = [{ type: "gain", db: 0 }, trap], source = { kind: "generator", sound: "ocean" };
  await using served = await Served.start(folder);
  await using mcp = await mcpClient();
  await using sidecar = new SonicEngine(new SidecarBackend());
  const post = async (command, body) =>
    await (await fetch(`${served.url}/api/engine/${command}`, {
      method: "POST",
      body: JSON.stringify(body),
      headers: { "content-type": "application/json" },
    })).json();
  const answers = [
    await post("set_chain", { target: "master", chain }),
    await post("set_bus", { bus: "a", settings: { chain } }),
    await post("play", { source, options: { chain } }),
    await post("play", { source: { kind: "capture" } }),
    await mcp.call("play", { source, options: { chain } }),
    await mcp.call("replace_playback", { target_playback_id: "a", source: { kind: "capture" } }),
  ];
  assert.deepEqual(answers.map(({ code }) => code), Array(6).fill("permission_denied"));
  assert.equal((await post("capture", {})).code, "method_not_found");
  assert.doesNotMatch(JSON.stringify(mcp.tools), /"module"|"capture"/);
  await fails(sidecar.set_chain("master", chain), "permission_denied", "only the library");
  await fails(sidecar.play(source, { chain }), "permission_denied");
  assert.deepEqual(await post("set_chain", { target: "master", chain: [chain[0]] }), { ok: true });
  assert.ok(!folder.names.includes("ran"));
});

/** A module that gives its input after so many seconds, and with `dry` at once too. */
const late = (seconds, dry = 0, tail = "") =>
  `export default ({ channels }) => {
  const lines = Array.from({ length: channels }, () => new Float32Array(${seconds * RATE}));
  let at = 0;
  return { ${tail} process(planes) {
    for (let i = 0; i < planes[0].length; i++, at = (at + 1) % lines[0].length) {
      planes.forEach((p, c) => [p[i], lines[c][at]] = [${dry} * p[i] + lines[c][at], p[i]]);
    }
  } };
};`;

Deno.test("a module whose sound comes after its input has ended is heard in its time", async () => {
  for (const [seconds, dry, tail] of [[0.2], [3], [1.5, 1], [3, 1, "tail_ms: 3100,"]]) {
    await using studio = new Studio();
    const url = `file://${studio.folder.write("late.ts", late(seconds, dry, tail))}`;
    await studio.engine.set_chain("main", [{ type: "module", url }]);
    // It is shorter than a block, so that no block ends with it still sounding.
    const hit = await studio.load(new Float32Array(100).fill(0.25));
    for (let round = 0; round < 2; round++) {
      hit.play();
      const output = await studio.rest();
      assert.equal(output[2 * (seconds * RATE + 50)], 0.25, `${seconds} s, round ${round}`);
      assert.equal(output[100], dry ? 0.25 : 0);
    }
  }
});

import { surviveOutages } from "../../scripts/lib/outages.ts";
import { assert, fails, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";

const NOISE = { kind: "generator", sound: "pink-noise" };

function followHealth(engine) {
  const changes = [];
  engine.on("health_changed", (change) => changes.push(change));
  return changes;
}

for (const kind of ["pulseaudio", "pipewire-pulse"]) {
  Deno.test(`serve explains and survives a late start, a crash and a freeze of ${kind}`, async () => {
    using folder = new Folder();
    assert.equal((await surviveOutages(kind, folder.path)).length, 11);
  });
}

Deno.test("a server that freezes while nothing plays is named, by the library and the command line", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine(), changes = followHealth(engine);
  await engine.get_devices();
  pulse.signal("SIGSTOP");
  const { status, problems } = await engine.get_health();
  assert.equal(status, "degraded");
  assert.match(problems[0], /sound server is not answering/);
  await fails(engine.play(NOISE), "device_unavailable", "not answering");
  const commands = [["play", "--demo"], ["devices"], ["doctor"]];
  for (const { code, stdout, stderr } of await Promise.all(commands.map((args) => sonal(args)))) {
    assert.equal(code, 1);
    assert.match(stdout + stderr, /sound server is not answering/);
  }
  pulse.signal("SIGCONT");
  await until(() => changes.at(-1).status === "ok");
  await engine.play(NOISE);
  await pulse.a.heard();
});

Deno.test("a sink that takes no sound is warned of once, however often it is tried", async () => {
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine(), changes = followHealth(engine);
  await engine.play(NOISE);
  await pulse.a.next(1);
  await pulse.pactl("suspend-sink", "a", "1");
  await until(() => changes.length > 0);
  const streams = new Set();
  await until(async () => {
    streams.add(/^\d+/.exec(await pulse.pactl("list", "short", "sink-inputs"))?.[0]);
    streams.delete(undefined);
    return streams.size >= 2;
  });
  await pulse.pactl("suspend-sink", "a", "0");
  await until(() => changes.at(-1).status === "ok");
  await pulse.a.heard();
  assert.equal(events.warning.length, 1);
  assert.match(events.warning[0].message, /"Sink A" has stopped taking sound/);
});

Deno.test("an audio thread that is held up is reported from outside it", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine(), changes = followHealth(engine);
  const gate = pulse.folder.at("gate");
  const effect = pulse.folder.write(
    "stuck.js",
    `export default () => ({ process() { while (true) try { return void Deno.statSync("${gate}"); } catch {} } });`,
  );
  await engine.play(NOISE);
  await pulse.a.next(1.5);
  engine.set_chain("master", [{ type: "module", url: `file://${effect}` }]);
  await until(() => changes.length > 0).finally(async () => {
    changes.push(await engine.get_health());
    Deno.writeTextFileSync(gate, "");
  });
  for (const { problems } of changes.slice(0, 2)) {
    assert.match(problems[0], /audio thread is not answering/);
  }
  await until(() => changes.at(-1).status === "ok");
});

import { SidecarBackend, SonicEngine } from "../../mod.ts";
import { assert, near, sameSamples, until } from "../support/assert.ts";
import { Pulse } from "../support/pulse.ts";
import { noise, peak, RATE, steady } from "../support/signals.ts";

const samples = (data) => ({ kind: "samples", data, sample_rate: RATE, channels: 1 });

Deno.test("groups, variants and markers cross to the sidecar, and outlive its restart", async () => {
  await using pulse = await Pulse.start("a");
  const sidecar = new SidecarBackend();
  await using engine = new SonicEngine(sidecar);
  const markers = [];
  engine.on("marker", ({ name }) => markers.push(name));
  engine.on("playback_ended", () => {});

  // One of these fills its last part exactly, and the other does not.
  for (const length of [2 ** 19, 2 ** 18 + 5]) {
    const data = noise(length);
    using sound = await engine.load(samples(data));
    for (const copy of await Promise.all([sound.samples(), sound.samples()])) {
      sameSamples(copy, data);
    }
  }

  const world = engine.bus("world"), echo = engine.bus("echo", { volume: 0.5 });
  const gone = engine.bus("gone", { output: world, volume: 0 });
  const bus = engine.bus("actors", { output: gone, sends: { [echo]: 1 } });
  gone.dispose();
  const hum = samples(steady(0.2, RATE)), sound = await engine.load([hum, hum], { max_voices: 1 });
  const first = sound.play({ bus, loop: true, markers: { early: 20 } });
  await until(() => markers.includes("early"));
  const second = sound.play({ bus, loop: true });
  assert.equal(await first.ended, "stopped");
  await engine.pause(world);
  const before = await engine.list_buses();

  Deno.kill(sidecar.pid, "SIGKILL");
  assert.equal(await second.ended, "error");
  const third = await engine.start(sound, { bus, loop: true });
  assert.deepEqual(await engine.list_buses(), before);
  assert.equal((await third.get_playback_state()).waiting_for, "bus");
  await until(async () => peak(await pulse.a.next(0.1)) === 0);
  world.resume();
  await until(async () => peak(await pulse.a.next(0.1)) > 0.29);
  near(peak(await pulse.a.next(0.3)), 0.3, 1e-3);
});

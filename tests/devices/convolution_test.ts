import { SidecarBackend, SonicEngine } from "../../mod.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { assert, below, near } from "../support/assert.ts";
import { CLI, RUN } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import {
  click,
  fitTone,
  INAUDIBLE,
  interleave,
  left,
  noise,
  peak,
  RATE,
  sampled,
  steady,
  tone,
} from "../support/signals.ts";

realTimeTest("at low latency, an impulse loads and runs with no gap in a tone", async () => {
  // Tests that start processes beside this one would take more than its 12 ms of lead.
  needs("cores");
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine({ latency: "low" }), rate = 44_100;
  const room = noise(3 * rate, 1, 0.001),
    echo = sampled(3 * rate, (i) => i === 0.75 * rate ? 0.5 : 0);
  const impulse = pulse.folder.wav(interleave(echo, room), { rate, channels: 2 });
  await engine.play(pulse.folder.wav(tone(440, RATE)), { loop: true });
  await pulse.a.heard();
  await pulse.a.next(0.5);
  const from = pulse.a.frames, underruns = events.underrun.length;
  await engine.set_chain("master", [{ type: "convolution", impulse, dry: 1 }]);
  below(click(left(pulse.a.samples(from)), 440), INAUDIBLE);
  await pulse.a.next(0.9);
  const heard = left(await pulse.a.next(0.5));
  near(fitTone(heard, 440).level, 0.75, 0.001);
  below(click(heard, 440), INAUDIBLE);
  assert.equal(events.underrun.length, underruns);
});

realTimeTest("a restarted sidecar convolves its first sound, with a disposed impulse", async () => {
  await using pulse = await Pulse.start("a");
  const args = [...RUN, "-A", CLI, "runtime"];
  const sidecar = new SidecarBackend({ executablePath: Deno.execPath(), args });
  await using engine = new SonicEngine(sidecar);
  engine.on("playback_ended", () => {});
  const source = pulse.folder.wav(steady(0.4, RATE));
  const impulse = await engine.load(pulse.folder.wav(sampled(3 * RATE, (i) => i ? 0 : 0.5)));
  await engine.set_bus("cave", { volume: 1, chain: [{ type: "convolution", impulse }] });
  await engine.set_volume("cave", 0.5);
  impulse.dispose();
  for (const restarted of [false, true]) {
    const id = await engine.play(source, { loop: true, bus: "cave" });
    await pulse.a.next(0.6);
    near(peak(await pulse.a.next(0.1)), 0.1, 1e-5);
    if (restarted) break;
    Deno.kill(sidecar.pid, "SIGKILL");
    await engine.ended(id);
  }
  near(peak(pulse.a.samples()), 0.1, 1e-5);
});

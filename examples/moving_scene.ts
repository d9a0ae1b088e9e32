// A car passes from left to right, with its Doppler shift, while a bee circles the listener.
//   deno run -A examples/moving_scene.ts
import { OpenALBackend, SonicEngine, type Sound } from "@sonal/sonal";

const SECONDS = 4;
const METRES_A_SECOND = 20;

await using engine = new SonicEngine(new OpenALBackend({ latency: "low" }));

/** One second of a tone with a few overtones, which loops with no seam. */
function hum(hertz: number, level: number): Promise<Sound> {
  const data = new Float32Array(48_000).map((_, frame) => {
    const angle = 2 * Math.PI * hertz * frame / 48_000;
    return level * (Math.sin(angle) + Math.sin(2 * angle) / 4 + Math.sin(3 * angle) / 9);
  });
  return engine.load({ kind: "samples", data, sample_rate: 48_000, channels: 1 });
}

const [motor, wings] = await Promise.all([hum(110, 0.6), hum(240, 0.02)]);
const reach = METRES_A_SECOND * SECONDS / 2;
const start = engine.now_ms() + engine.lead_ms();
const looped = { loop: true, at_ms: start, fade_in_ms: 300 };

// The car's whole path is known, so one ramp carries it.
const car = motor.play({
  ...looped,
  position: [-reach, 0, -6],
  velocity: [METRES_A_SECOND, 0, 0],
  distance: { reference: 6 },
});
car.set_spatial_position(reach, 0, -6, { at_ms: start, ms: 1000 * SECONDS });

// The bee is steered from a loop, as in a game.
const bee = wings.play({ ...looped, position: [0, 0, -1] });
const loop = setInterval(() => {
  const angle = (engine.now_ms() - start) / 250;
  bee.set_spatial_position(Math.sin(angle), 0, -Math.cos(angle));
}, 1000 / 60);

for (const voice of [car, bee]) voice.stop({ at_ms: start + 1000 * SECONDS - 300, ms: 300 });
await Promise.all([car.ended, bee.ended]);
clearInterval(loop);

// The whole sound of a small game, which plays itself for twelve seconds. It needs no files.
//   deno run -A examples/small_game.ts
import { type SamplesSource, SonicEngine, Tempo } from "@sonal/sonal";

/** Stands in for a recording: `seconds` of `wave`, which dies away by `decay` each second. */
function clip(seconds: number, decay: number, wave: (t: number) => number): SamplesSource {
  const data = new Float32Array(48_000 * seconds)
    .map((_, frame) => wave(frame / 48_000) * Math.exp(-decay * frame / 48_000));
  return { kind: "samples", data, sample_rate: 48_000, channels: 1 };
}
const sine = (hz: number, t: number): number => Math.sin(2 * Math.PI * hz * t);
const thud = (hz: number): SamplesSource => clip(0.2, 40, (t) => 0.3 * sine(hz, t));
const bar = (hz: number): SamplesSource => clip(2, 0, (t) => 0.1 * sine(hz, t) * sine(1, t) ** 2);

/** Plays the game. `until` waits for a time, in milliseconds from the game's start. */
export async function game(engine: SonicEngine, until: (ms: number) => unknown): Promise<void> {
  const world = engine.bus("world", { max_voices: 64 });
  const actors = engine.bus("actors", { output: world });
  const cave = engine.bus("cave", { output: world, chain: [{ type: "reverb", room: "cave" }] });
  const music = engine.bus("music");
  const guns = engine.bus("guns", { output: actors, duck: { buses: [music], threshold_db: -30 } });

  const steps = await engine.load([70, 85, 100].map(thud), { rate: [0.95, 1.05], max_voices: 4 });
  const bang = clip(0.4, 20, () => 0.6 * Math.random() - 0.3);
  const gun = await engine.load(bang, { volume: [0.8, 1], cooldown_ms: 90, max_voices: 3 });
  const hum = await engine.load(clip(1, 0, (t) => 0.1 * sine(3000, t)));
  const [calm, battle] = [await engine.load(bar(440)), await engine.load(bar(660))];

  // Only the machine that is in range is mixed. The others are virtual, and keep their place.
  const distance = { model: "linear", max: 10 } as const;
  const machines = Array.from(
    { length: 20 },
    (_, i) =>
      hum.play({ bus: world, loop: true, position: [3, 0, -20 * i], distance, priority: 1 }),
  );
  const tempo = new Tempo(engine, { bpm: 120 });
  const theme = calm.play({ bus: music, loop: true, at_ms: tempo.time_of(0) });

  for (let step = 0; step < 6; step++) {
    await until(400 * step);
    steps.play({ bus: actors });
  }

  await until(3000); // A fight begins, and the music changes on the next bar.
  await engine.replace_playback(theme.id, battle, { loop: true, at_ms: tempo.next("bar") });
  for (let frame = 0; frame < 20; frame++) {
    await until(3000 + 20 * frame);
    gun.play({ bus: guns }); // The trigger is held, and the cooldown sets the rate of fire.
  }

  await until(5000); // A wall comes between the player and the machine.
  machines[0]!.set_occlusion(1, 200);

  await until(6000); // The player enters a cave, and fires.
  actors.set_send(cave, 0.6, 300);
  await until(6500);
  gun.play({ bus: guns });

  await until(7000); // The pause menu freezes the world with its echo, and the music plays on.
  world.pause(100);
  await until(7200);
  const note = { attack_ms: 2, decay_ms: 60, sustain: 0.3, release_ms: 80 };
  const options = { envelope: note, initial_volume: 0.2 };
  const beep = await engine.start({ kind: "oscillator", wave: "triangle", hz: 1200 }, options);
  await until(7400);
  beep.stop();
  await until(9000);
  world.resume(100);

  await until(11_000);
  await engine.stop_all(500);
  await until(12_000);
}

if (import.meta.main) {
  await using engine = new SonicEngine();
  let start: number | undefined;
  await game(engine, (ms) => {
    start ??= engine.now_ms();
    return new Promise((resolve) =>
      setTimeout(resolve, Math.max(0, start! + ms - engine.now_ms()))
    );
  });
}

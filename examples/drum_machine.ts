// A drum pattern that keeps exact time. The drums are made here, so it needs no files.
//   deno run -A examples/drum_machine.ts [BARS]
import { SonicEngine, type Sound, Tempo } from "@sonal/sonal";

await using engine = new SonicEngine();

/** A quarter of a second of `wave`, which dies away by `decay` each second. */
function drum(decay: number, wave: (seconds: number) => number): Promise<Sound> {
  const data = new Float32Array(12_000).map((_, frame) =>
    wave(frame / 48_000) * Math.exp(-decay * frame / 48_000) * (1 - frame / 12_000)
  );
  return engine.load({ kind: "samples", data, sample_rate: 48_000, channels: 1 });
}

const hiss = (): number => 2 * Math.random() - 1;
const kick = await drum(
  12,
  (t) => 0.6 * Math.sin(2 * Math.PI * (50 * t + 3 * (1 - Math.exp(-40 * t)))),
);
const snare = await drum(22, (t) => 0.2 * hiss() + 0.15 * Math.sin(2 * Math.PI * 190 * t));
const hat = await drum(90, () => 0.1 * hiss());

const pattern: [Sound, string][] = [
  [kick, "x.....x.x......."],
  [snare, "....x.......x..x"],
  [hat, "x.x.x.x.x.x.x.x."],
];
const tempo = new Tempo(engine, { bpm: 120 });
let ended: Promise<unknown> | undefined;
for await (const { step, at_ms } of tempo.steps(1 / 4, 16 * Number(Deno.args[0] ?? 4))) {
  for (const [sound, hits] of pattern) {
    if (hits[step % 16] === "x") ended = sound.play({ at_ms }).ended;
  }
}
await ended;

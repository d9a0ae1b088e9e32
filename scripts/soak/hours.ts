// A long offline render: eight layers on the left, and on the right a looped tone that tells the time.
import { OfflineBackend, SonicEngine } from "../../mod.ts";
import { type Fixtures, LAYERS } from "../lib/fixtures.ts";
import { takeCensus } from "./census.ts";
import type { Outcome } from "./outcome.ts";

const RATE = 48000;
const HERTZ = 1000;
/** Long enough to be streamed, and a whole number of cycles. */
const LOOP_SECONDS = 21;
const PARTS = 8;

export async function hours(
  fixtures: Fixtures,
  seconds: number,
  seed: number,
  outcome: Outcome,
): Promise<void> {
  const backend = new OfflineBackend({ sample_rate: RATE });
  await using engine = new SonicEngine(backend);
  const clock = await engine.play({
    kind: "asset",
    asset_ref: await fixtures.tone("clock.wav", HERTZ, LOOP_SECONDS),
  }, { loop: true, initial_pan: 1 });
  for (const sound of LAYERS) {
    await engine.play({ kind: "generator", sound, seed }, { initial_pan: -1, initial_volume: 0.5 });
  }
  const cycle = Float64Array.from(
    { length: RATE / HERTZ },
    (_, i) => 0.5 * Math.cos(2 * Math.PI * HERTZ * i / RATE),
  );
  // The tone's first frames have nothing before them for the resampler to go by.
  await backend.render(RATE);

  const partSeconds = Math.ceil(seconds / PARTS);
  const parts = [];
  let worst = 0;
  for (let part = 0; part < PARTS; part++) {
    let power = 0;
    for (let second = 0; second < partSeconds; second++) {
      const stereo = await backend.render(RATE);
      for (let frame = 0; frame < RATE; frame++) {
        power += stereo[2 * frame]! ** 2;
        worst = Math.max(worst, Math.abs(stereo[2 * frame + 1]! - cycle[frame % cycle.length]!));
      }
    }
    parts.push({ level: 10 * Math.log10(power / partSeconds / RATE), ...takeCensus() });
  }

  const total = 1 + PARTS * partSeconds;
  const { position_ms } = await engine.get_playback_state(clock);
  const levels = parts.map(({ level }) => level);
  const [least, most] = [Math.min(...levels), Math.max(...levels)];
  const [early, late] = [parts[1]!, parts.at(-1)!];
  outcome.note("Rendered", `${total} s`);
  // A slip of a thousandth of a frame would be more than this. A NaN fails either comparison.
  outcome.check("Largest error of the resampled tone", worst.toExponential(1), worst < 5e-5);
  outcome.check(
    "Position in the loop",
    `${position_ms} ms`,
    position_ms === total % LOOP_SECONDS * 1000,
  );
  outcome.check(
    "Level of the layers, by eighths",
    `${least.toFixed(2)} to ${most.toFixed(2)} dB`,
    most - least < (partSeconds < 600 ? 3 : 0.5),
  );
  outcome.checkRepairs((await engine.get_health()).repaired_samples);
  outcome.checkFlat("Heap, after a quarter and at the end", early.heap, late.heap, 1);
  outcome.checkFlat("Resident memory", early.resident, late.resident, 30);
}

// Random commands, offline and on a device, and what is left afterwards.
import {
  type AudioBackend,
  LIMITS,
  OfflineBackend,
  OpenALBackend,
  SonicEngine,
} from "../../mod.ts";
import { Random } from "../../src/dsp/random.ts";
import type { Fixtures } from "../lib/fixtures.ts";
import { sleep } from "../lib/processes.ts";
import { type Census, processHoldings, takeCensus } from "./census.ts";
import type { Outcome } from "./outcome.ts";
import { RandomPlayer } from "./player.ts";
import { SampleCheck } from "./sample_check.ts";
import { SINK_RATES, Sinks } from "./sinks.ts";
import { soakSounds } from "./sounds.ts";

export interface CommandsPlan {
  count: number;
  seed: number;
  onDevice: boolean;
}

/** Each ended playback that stays readable takes up to this many megabytes, on both threads. */
const ENDED_MEGABYTES = 0.003;

/** Reads until `settled`, or for ten seconds: a device rests, and a thread ends, in its own time. */
async function eventually<Value>(
  read: () => Value,
  settled: (value: Awaited<Value>) => boolean,
): Promise<Awaited<Value>> {
  for (let tries = 40;; tries--) {
    const value = await read();
    if (settled(value) || tries === 0) return value;
    await sleep(0.25);
  }
}

export async function commands(
  fixtures: Fixtures,
  { count, seed, onDevice }: CommandsPlan,
  outcome: Outcome,
): Promise<void> {
  await using sinks = onDevice ? new Sinks() : null;
  await sinks?.start(fixtures.folder);
  const sounds = await soakSounds(fixtures);
  const censusFile = `${fixtures.folder}/census`;
  await Deno.writeTextFile(censusFile, "Not audio.");
  const checks = sinks?.checks ?? [new SampleCheck("in the render")];

  async function start(): Promise<RandomPlayer> {
    const backend: AudioBackend = onDevice ? new OpenALBackend() : new OfflineBackend();
    const engine = new SonicEngine(backend);
    await engine.install_decoder(-1, import.meta.resolve("./census.ts"));
    const pass = (ms: number): Promise<unknown> =>
      backend instanceof OfflineBackend
        ? backend.render(Math.ceil(48 * ms)).then((stereo) => checks[0]!.inspect(stereo))
        : sleep(ms / 1000);
    const minRate = onDevice ? Math.min(...SINK_RATES) : 48_000;
    return new RandomPlayer(engine, sounds, new Random(seed), { pass, minRate });
  }

  /** Of the audio thread, once everything has ended and its tails have died away. */
  async function atRest(player: RandomPlayer): Promise<Census> {
    await player.finish();
    return await eventually(async (): Promise<Census> => {
      await player.stage.pass(500);
      await player.engine.play({ kind: "asset", asset_ref: censusFile }).catch(() => {});
      await player.stage.pass(onDevice ? 0 : 500);
      return JSON.parse(await Deno.readTextFile(`${censusFile}.json`));
    }, ({ sources, effects }) => sources <= Number(onDevice) && effects === 0);
  }

  // Deno and the libraries open some things once, for good.
  const rehearsal = await start();
  await sinks?.tour(rehearsal.engine);
  for (const { source, refusal } of sounds) if (!refusal) await rehearsal.engine.play(source());
  const { repaired_samples: repairedInRehearsal } = await rehearsal.engine.get_health();
  await rehearsal.engine.dispose();
  const before = await eventually(processHoldings, ({ workers }) => workers === 0);

  const player = await start();
  const { engine, model } = player;
  await using _ = engine;
  const halves: (Census & { own: number; plays: number })[] = [];
  for (let done = 1; done <= count; done++) {
    await player.step().catch((cause) =>
      Promise.reject(new Error(`Command ${done}, with seed ${seed}: ${cause}`, { cause }))
    );
    if (done === count >> 1 || done === count) {
      halves.push({ ...await atRest(player), own: takeCensus().heap, plays: player.plays });
    }
  }
  const [early, late] = [halves[0]!, halves[1]!];
  const { active_playbacks, repaired_samples } = await engine.get_health();
  outcome.note(
    "Commands that agreed with the model",
    `${count}, of which ${player.plays} started a sound and ${player.moves} chose a device`,
  );
  outcome.check(
    "Playbacks left, and endings too many",
    `${active_playbacks}, ${model.strayEndings}`,
    active_playbacks + model.strayEndings === 0,
  );
  for (const check of checks) {
    outcome.check(
      `Samples past full scale or not numbers, ${check.name}`,
      String(check),
      check.wild === 0 && check.loudest > 0.1,
    );
  }
  outcome.checkRepairs(repairedInRehearsal + repaired_samples);
  // A device keeps its one source, with the buffers of its queue.
  outcome.check(
    "OpenAL sources, buffers and effects at rest",
    `${late.sources}, ${late.buffers}, ${late.effects}`,
    late.sources === Number(onDevice) && late.buffers <= (onDevice ? 64 : 0) && late.effects === 0,
  );
  const remembered = Math.max(0, Math.min(late.plays, LIMITS.ended_playbacks) - early.plays) *
    ENDED_MEGABYTES;
  outcome.checkFlat(
    "Heap of the audio thread, halfway and at the end",
    early.heap,
    late.heap,
    1 + remembered,
  );
  if (onDevice) outcome.checkFlat("Heap of the caller", early.own, late.own, 1 + remembered);
  outcome.checkFlat("Resident memory", early.resident, late.resident, 80);

  await engine.dispose();
  const after = await eventually(
    processHoldings,
    (now) => now.files <= before.files && now.workers === 0,
  );
  const { sources, buffers, timers } = takeCensus();
  const left = {
    sources,
    buffers,
    timers,
    "file handles": Math.max(0, after.files - before.files),
    processes: after.children - before.children,
    threads: after.workers,
  };
  outcome.check(
    "Left after dispose",
    Object.entries(left).map(([name, number]) => `${number} ${name}`).join(", "),
    Object.values(left).every((number) => number === 0),
  );
}

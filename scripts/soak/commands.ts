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
import { Speaker } from "../lib/speaker.ts";
import { type Census, processHoldings, takeCensus } from "./census.ts";
import type { Outcome } from "./outcome.ts";
import { RandomPlayer } from "./player.ts";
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
  await using speaker = onDevice ? await Speaker.start(fixtures.folder, 50) : null;
  const sounds = await soakSounds(fixtures);
  const censusFile = `${fixtures.folder}/census`;
  await Deno.writeTextFile(censusFile, "Not audio.");
  let wild = 0, firstWild: number | undefined, loudest = 0;
  const inspect = (stereo: Float32Array): void => {
    for (const sample of stereo) {
      if (Math.abs(sample) <= 1) loudest = Math.max(loudest, Math.abs(sample));
      else if (wild++ === 0) firstWild = sample;
    }
  };
  if (speaker) speaker.onSound = inspect;

  async function start(): Promise<RandomPlayer> {
    const backend: AudioBackend = onDevice ? new OpenALBackend() : new OfflineBackend();
    const engine = new SonicEngine(backend);
    await engine.install_decoder(-1, import.meta.resolve("./census.ts"));
    const pass = (ms: number): Promise<unknown> =>
      backend instanceof OfflineBackend
        ? backend.render(Math.ceil(48 * ms)).then(inspect)
        : sleep(ms / 1000);
    return new RandomPlayer(engine, sounds, new Random(seed), pass);
  }

  /** Of the audio thread, once everything has ended and its tails have died away. */
  async function atRest(player: RandomPlayer): Promise<Census> {
    await player.finish();
    return await eventually(async (): Promise<Census> => {
      await player.pass(500);
      await player.engine.play({ kind: "asset", asset_ref: censusFile }).catch(() => {});
      await player.pass(onDevice ? 0 : 500);
      return JSON.parse(await Deno.readTextFile(`${censusFile}.json`));
    }, ({ sources, effects }) => sources <= Number(onDevice) && effects === 0);
  }

  // Deno and the libraries open some things once, for good.
  const rehearsal = await start();
  for (const { source, refusal } of sounds) if (!refusal) await rehearsal.engine.play(source());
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
  const { active_playbacks } = await engine.get_health();
  outcome.note(
    "Commands that agreed with the model",
    `${count}, of which ${player.plays} started a sound`,
  );
  outcome.check(
    "Playbacks left, and endings too many",
    `${active_playbacks}, ${model.strayEndings}`,
    active_playbacks + model.strayEndings === 0,
  );
  outcome.check(
    "Samples past full scale or not numbers",
    wild ? `${wild} (the first was ${firstWild})` : `0 (the highest was ${loudest.toFixed(2)})`,
    wild === 0 && loudest > 0.1,
  );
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

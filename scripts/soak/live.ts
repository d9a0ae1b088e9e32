// Eight layers from `sonal serve` on the left of a recorded device, while everything else is busy.
import { type Latency, LATENCY_PROFILES } from "../../src/devices/latency.ts";
import { type Fixtures, LAYERS } from "../lib/fixtures.ts";
import { Running, sleep } from "../lib/processes.ts";
import { Served } from "../lib/served.ts";
import { Speaker } from "../lib/speaker.ts";
import type { Outcome } from "./outcome.ts";

/** The layers are noise, so even this few silent frames in a row are a gap. */
const GAP_FRAMES = 8;
const READERS = 4;
const EVENT_CLIENTS = 50;

/** Plays noise on the right. When it drops out too, the whole machine has stalled. */
const controlCommand = (latency: Latency): string[] => [
  "pacat",
  "--raw",
  "--format=s16le",
  "--rate=48000",
  "--channel-map=front-right",
  "--channels=1",
  "--no-remix",
  "--volume=16000",
  `--latency-msec=${Math.round(3 * LATENCY_PROFILES[latency].period / 48)}`,
  "/dev/urandom",
];
const SAME_STALL_FRAMES = 48000 / 4;

class Gaps {
  readonly starts: number[] = [];
  #frames = 0;
  #run = 0;

  note(sample: number, frame: number): void {
    this.#run = sample === 0 ? this.#run + 1 : 0;
    if (this.#run === GAP_FRAMES) this.starts.push(frame);
    if (this.#run >= GAP_FRAMES) this.#frames++;
  }

  toString(): string {
    return `${this.starts.length}, lasting ${(this.#frames / 48).toFixed(0)} ms`;
  }
}

function stolenSeconds(): number {
  return Number(Deno.readTextFileSync("/proc/stat").split(/\s+/)[8]) / 100;
}

export async function live(
  fixtures: Fixtures,
  { seconds, latency }: { seconds: number; latency: Latency },
  outcome: Outcome,
): Promise<void> {
  await using stack = new AsyncDisposableStack();
  const speaker = stack.use(await Speaker.start(fixtures.folder, 20));
  const served = stack.use(await Served.start(fixtures.folder, ["--latency", latency]));
  for (const soundId of LAYERS) await served.ask("layers/add", { soundId });
  await served.ask("engine/preload_model", {});
  await served.ask("engine/set_pan", { target: "master", value: -1 });
  stack.use(new Running(controlCommand(latency)));
  for (let core = 0; core < navigator.hardwareConcurrency; core++) {
    stack.use(new Running(["sh", "-c", "while :; do :; done"]));
  }
  await sleep(1);

  const counts = { frames: 0, requests: 0, sentences: 0, streamed: 0 };
  const [own, control] = [new Gaps(), new Gaps()];
  speaker.onSound = (stereo) => {
    for (let i = 0; i < stereo.length; i += 2, counts.frames++) {
      own.note(stereo[i]!, counts.frames);
      control.note(stereo[i + 1]!, counts.frames);
    }
  };
  const stolenBefore = stolenSeconds();
  const over = AbortSignal.timeout(1000 * seconds);
  const repeat = async (work: () => Promise<unknown>): Promise<void> => {
    while (!over.aborted) await work();
  };
  const listen = async (path: string): Promise<void> => {
    const { body } = await fetch(`${served.url}api/${path}`);
    for await (const { length } of body!) {
      counts.streamed += length;
      if (over.aborted) break;
    }
  };
  const listeners = Promise.allSettled(
    ["stream", ...Array(EVENT_CLIENTS).fill("events")].map(listen),
  );
  await Promise.all([
    ...Array.from(
      { length: READERS },
      () => repeat(() => served.ask("state").then(() => counts.requests++)),
    ),
    // As many changes as the rate limit allows.
    repeat(async () => {
      await served.ask("layers/volume", {
        playbackId: LAYERS[counts.requests++ % LAYERS.length],
        level: 0.3 + 0.4 * Math.random(),
      });
      await sleep(0.11);
    }),
    repeat(async () => {
      const source = { kind: "synthesis", text: `Build ${counts.sentences} has passed.` };
      const { reason } = await served.ask(
        "engine/ended",
        await served.ask("engine/play", { source }),
      );
      if (reason !== "completed") throw new Error(`Speech ended with ${reason}.`);
      counts.sentences++;
    }),
  ]);
  const { layers } = await served.ask("state");
  const { underruns, repaired_samples } = await served.ask("engine/get_health", {});
  const { frames, requests, sentences, streamed } = counts;
  const stolen = stolenSeconds() - stolenBefore;
  await stack.disposeAsync();
  await listeners;
  outcome.note(
    "Load",
    `${requests} requests, ${sentences} sentences, ${
      (streamed / 1e6).toFixed(1)
    } MB of events and stream`,
  );
  outcome.note("Processor time that the machine's host withheld", `${stolen.toFixed(1)} s`);
  outcome.check(
    "Recorded",
    `${(frames / 48000).toFixed(0)} s of ${Object(layers).length} layers`,
    frames > 0.95 * 48000 * seconds && Object(layers).length === LAYERS.length,
  );
  outcome.checkRepairs(repaired_samples);
  const unexplained = own.starts.filter((at) =>
    !control.starts.some((other) => Math.abs(at - other) < SAME_STALL_FRAMES)
  );
  outcome.note("Dropouts", `${own} (the mixer was late ${underruns} times)`);
  outcome.note("Dropouts of pacat, with the same device buffer", String(control));
  outcome.check("Dropouts that pacat did not share", unexplained.length, unexplained.length === 0);
}

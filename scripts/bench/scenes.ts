// These benchmarks do a game's work: hundreds of voices, offline beside miniaudio, and live.
import type { Fixtures } from "../lib/fixtures.ts";
import { run, Running, script, sleep } from "../lib/processes.ts";
import { Speaker } from "../lib/speaker.ts";
import { fitTone } from "../lib/tone.ts";
import { type Figure, median, medians, percent } from "./measure.ts";
import { buildMiniaudio } from "./peers.ts";

const VOICES = 256;
const HERTZ = 10_000;

/** Each scene's targets: the min ratio of speeds, and the min signal-to-noise ratio in dB. */
const SCENES = { plain: [2, 95], pitched: [3, 70], moving: [2.5, 70], shots: [2, null] } as const;

export type Scene = keyof typeof SCENES;

/**
 * Measures the signal-to-noise ratio of both channels' sum, in 5 ms windows, over which a moving
 * voice's level is nearly steady.
 */
function signalToNoise(stereo: Float32Array, hertz: number): number {
  const both = new Float32Array(48_000).map((_, i) =>
    stereo[96_000 + 2 * i]! + stereo[96_001 + 2 * i]!
  );
  return median(
    Array.from(
      { length: 200 },
      (_, i) => fitTone(both.subarray(240 * i, 240 * (i + 1)), hertz).snr,
    ),
  );
}

export async function scene(fixtures: Fixtures, name: Scene): Promise<Figure[]> {
  const out = `${fixtures.folder}/scene.raw`;
  const commands = { own: script("scripts/bench/scenes/sonal.ts"), peer: [await buildMiniaudio()] };
  const render = async (
    rival: "own" | "peer",
    voices: number,
    files: string[],
  ): Promise<number> => {
    const seconds = Number(await run([...commands[rival], name, String(voices), out, ...files]));
    if (!(await Deno.readFile(out)).subarray(-4000).some(Boolean)) {
      throw new Error(`${name} was silent.`);
    }
    return seconds;
  };
  const [minRatio, minDb] = SCENES[name];
  const purity = async (rival: "own" | "peer"): Promise<number> => {
    await render(rival, 1, [await fixtures.tone("scene-tone.wav", HERTZ, 10)]);
    const hertz = name === "pitched" ? 0.8 * HERTZ : HERTZ;
    return signalToNoise(new Float32Array((await Deno.readFile(out)).buffer), hertz);
  };
  const decibels = minDb && { own: await purity("own"), peer: await purity("peer") };
  const at = (rival: "own" | "peer"): string =>
    decibels ? ` at ${decibels[rival].toFixed(0)} dB` : "";

  const length = name === "shots" ? 0.25 : 10;
  const files = await fixtures.monoNoises(VOICES, length);
  const figures: Figure[] = [];
  for (const [which, used] of [["one file", files.slice(0, 1)], ["a file each", files]] as const) {
    const { own, peer } = await medians(5, {
      own: () => render("own", VOICES, used),
      peer: () => render("peer", VOICES, used),
    });
    figures.push({
      work: `The ${name} scene, ${which}`,
      sonal: `${own.toFixed(2)} s${at("own")}`,
      peer: `miniaudio ${peer.toFixed(2)} s${at("peer")}`,
      result: `${(peer / own).toFixed(1)} times as fast`,
      target: `${minRatio} or more${minDb ? `, at ${minDb} dB` : ""}`,
      met: peer / own >= minRatio && (!decibels || decibels.own >= minDb),
    });
  }
  return figures;
}

export async function emitters(fixtures: Fixtures): Promise<Figure[]> {
  const [file] = await fixtures.monoNoises(1, 10);
  const render = async (count: number): Promise<number> =>
    Number(await run(script("scripts/bench/scenes/emitters.ts", String(count), file!)));
  const { all, near } = await medians(5, { all: () => render(2000), near: () => render(64) });
  return [{
    work: "2,000 emitters, of which 64 are in range",
    sonal: `${all.toFixed(2)} s`,
    peer: `the 64 alone ${near.toFixed(2)} s`,
    result: `${(all / near).toFixed(1)} times the cost`,
    target: "2 or less",
    met: all / near <= 2,
  }];
}

export async function crowd(fixtures: Fixtures): Promise<Figure[]> {
  const [file] = await fixtures.monoNoises(1, 10);
  await using speaker = await Speaker.start(fixtures.folder, 50);
  await using game = new Running(script("scripts/bench/scenes/crowd.ts", file!), {
    stdout: "piped",
  });
  const printed = new Response(game.child.stdout).text();
  await sleep(3);
  const before = game.cpu;
  await sleep(10);
  const share = (game.cpu - before) / 10;
  speaker.requireSound();
  game.child.kill();
  const seconds: [number, number][] = (await printed).trim().split("\n").map((line) =>
    JSON.parse(line)
  );
  const ms = median(seconds.map(([ms]) => ms)), underruns = seconds.at(-1)![1];
  return ([
    ["share of a core", percent(share), "15% or less", share <= 0.15],
    ["caller's time for a frame", `${ms.toFixed(2)} ms`, "0.3 ms or less", ms <= 0.3],
    ["underruns", String(underruns), "none", underruns === 0],
  ] as const).map(([what, sonal, target, met]) => (
    { work: `256 moving voices, live: ${what}`, sonal, peer: "", result: sonal, target, met }
  ));
}

// The benchmarks that render as fast as they can.
import type { Fixtures } from "../lib/fixtures.ts";
import { ROOT, run, script, sonal } from "../lib/processes.ts";
import { fitTone } from "../lib/tone.ts";
import { alternate, costFigure, type Figure, median, medians, timed } from "./measure.ts";

const SECONDS = 20;

interface Race {
  work: string;
  hertz: number;
  scene: { count: number; hrtf?: boolean; buses?: number };
  minRatio: number;
  minDb: number;
}

const VOICES = { hertz: 10_000, minRatio: 8, minDb: 65 };
export const RACES = {
  voices: { ...VOICES, work: "panned voices", scene: { count: 256, hrtf: false } },
  hrtf: { ...VOICES, work: "HRTF voices", scene: { count: 32, hrtf: true } },
  chains: {
    work: "filtered voices through four buses",
    hertz: 1000,
    scene: { count: 64, buses: 4 },
    minRatio: 3,
    minDb: 50,
  },
} satisfies Record<string, Race>;

/** Each rival renders in a new process, and writes the last second of its left channel to a file. */
export async function raceWebAudio(
  fixtures: Fixtures,
  webAudio: string,
  { work, hertz, scene, minRatio, minDb }: Race,
): Promise<Figure[]> {
  const out = `${fixtures.folder}/voices.raw`;
  const path = await fixtures.tone(`voice-${hertz}.wav`, hertz, 2);
  const json = JSON.stringify({ ...scene, path, seconds: SECONDS, out, webAudio });
  const render = async (command: string[]): Promise<{ speed: number; snr: number }> => ({
    speed: scene.count * SECONDS / Number(await run(command)),
    snr: fitTone(new Float32Array((await Deno.readFile(out)).buffer, 0, 4800), hertz).snr,
  });
  const rounds = await alternate(5, {
    own: () => render(script(`scripts/bench/voices/sonal.ts`, json)),
    peer: () => render(["node", `${ROOT}scripts/bench/voices/web_audio.mjs`, json]),
  });
  const [own, peer] = [rounds.own, rounds.peer].map((each) =>
    median(each.map(({ speed }) => speed))
  ) as [number, number];
  return [{
    work: `${scene.count} ${work}, in voice-seconds a second`,
    sonal: `${own.toFixed(0)} at ${rounds.own[0]!.snr.toFixed(0)} dB`,
    peer: `node-web-audio-api ${peer.toFixed(0)} at ${rounds.peer[0]!.snr.toFixed(0)} dB`,
    result: `${(own / peer).toFixed(1)} times`,
    target: `${minRatio} or more, at ${minDb} dB`,
    met: own / peer >= minRatio && rounds.own.every(({ snr }) => snr >= minDb),
  }];
}

export async function longMix(fixtures: Fixtures): Promise<Figure[]> {
  const files: string[] = [];
  for (let i = 0; i < 8; i++) files.push(await fixtures.noise(`long-${i}.wav`, 600));
  const out = `${fixtures.folder}/mix.wav`;
  const seconds = async (command: string[]): Promise<number> => {
    const taken = await timed(() => run(command));
    if (Math.abs((await Deno.stat(out)).size / 8 / 48000 - 600) > 0.1) {
      throw new Error(`${command[0]} did not write ten minutes.`);
    }
    await Deno.remove(out);
    return taken;
  };
  const inputs = files.flatMap((file) => ["-i", file]);
  const filter = ["-filter_complex", "amix=inputs=8:normalize=0"];
  const format = ["-ar", "48000", "-c:a", "pcm_f32le"];
  const { own, peer } = await medians(5, {
    own: () => seconds(sonal("mix", ...files, "--duration", "10m", "--out", out)),
    peer: () => seconds(["ffmpeg", "-v", "error", ...inputs, ...filter, ...format, out]),
  });
  const shown = (cost: number): string => `${cost.toFixed(2)} s`;
  return [costFigure("Eight 10-minute WAVs mixed to one", own, "ffmpeg amix", peer, shown)];
}

// Convolves stereo noise with a stereo response. Each rival runs in a new process, and reports its
// processor time for the rendering alone, with the energy of what came out.
import type { Fixtures } from "../lib/fixtures.ts";
import { ROOT, run, script } from "../lib/processes.ts";
import { alternate, costFigure, type Figure, median, percent } from "./measure.ts";

const SECONDS = 30;
const RESPONSE_SECONDS = 3;

interface Outcome {
  cpuSeconds: number;
  energy: number;
}

export async function convolution(fixtures: Fixtures, webAudio: string): Promise<Figure[]> {
  const response = `${fixtures.folder}/response.raw`, sound = `${fixtures.folder}/sound.raw`;
  const noise = (seconds: number, level: number): Uint8Array => {
    const samples = new Float32Array(2 * 48000 * seconds).map(() => level * (Math.random() - 0.5));
    return new Uint8Array(samples.buffer);
  };
  await Deno.writeFile(response, noise(RESPONSE_SECONDS, 0.004));
  await Deno.writeFile(sound, noise(1, 0.5));
  const json = JSON.stringify({ response, sound, seconds: SECONDS, webAudio });
  const render = async (command: string[]): Promise<Outcome> => JSON.parse(await run(command));
  const { own, peer } = await alternate(5, {
    own: () => render(script("scripts/bench/convolution/sonal.ts", json)),
    peer: () => render(["node", `${ROOT}scripts/bench/convolution/web_audio.mjs`, json]),
  });
  if (!(Math.abs(own[0]!.energy / peer[0]!.energy - 1) < 1e-3)) {
    throw new Error("The two convolutions did not give the same sound.");
  }
  const share = (rounds: Outcome[]): number =>
    median(rounds.map(({ cpuSeconds }) => cpuSeconds)) / SECONDS;
  const work = `Convolution with a ${RESPONSE_SECONDS} s stereo response, share of a core`;
  return [costFigure(work, share(own), "node-web-audio-api", share(peer), percent, 0.5)];
}

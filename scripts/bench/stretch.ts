// Changes of speed and pitch, beside ffmpeg's rubberband filter.
import type { Fixtures } from "../lib/fixtures.ts";
import { run, sonal } from "../lib/processes.ts";
import { fitTone } from "../lib/tone.ts";
import { costFigure, type Figure, medians, timed } from "./measure.ts";

const SECONDS = 60;
const HERTZ = 440;
const MIN_DB = 40;
const CHANGES = [{ speed: 1.5, pitch: 0 }, { speed: 0.75, pitch: 0 }, { speed: 1, pitch: 4 }];

/** The ratio of a tone to all else, over 100 ms from one second into a file. */
async function cleanness(path: string, hertz: number): Promise<number> {
  const raw = `${path}.raw`;
  await run(["ffmpeg", "-v", "error", "-y", "-i", path, "-ac", "1", "-f", "f32le", raw]);
  const samples = new Float32Array((await Deno.readFile(raw)).buffer);
  return fitTone(samples.subarray(48_000, 52_800), hertz).snr;
}

export async function stretch(fixtures: Fixtures): Promise<Figure[]> {
  const noise = await fixtures.noise("stretch.wav", SECONDS);
  const tone = await fixtures.tone("stretch-tone.wav", HERTZ, 4);
  const out = `${fixtures.folder}/stretched.wav`, figures: Figure[] = [];
  for (const { speed, pitch } of CHANGES) {
    const ratio = 2 ** (pitch / 12);
    // By default rubberband finds transients in a pure tone, and resets its phase at each.
    const filter = `rubberband=tempo=${speed}:pitch=${ratio}:transients=smooth`;
    const format = ["-af", filter, "-ar", "48000"];
    const own = (path: string): Promise<string> =>
      run(sonal("play", path, `--speed=${speed}`, `--pitch=${pitch}`, "--out", out));
    const peer = (path: string): Promise<string> =>
      run(["ffmpeg", "-v", "error", "-y", "-i", path, ...format, "-c:a", "pcm_f32le", out]);
    const seconds = await medians(3, {
      own: () => timed(() => own(noise)),
      peer: () => timed(() => peer(noise)),
    });
    const change = pitch === 0 ? `at speed ${speed}` : `${pitch} semitones up`;
    const shown = (cost: number): string => `${cost.toFixed(2)} s`;
    figures.push(
      costFigure(`A minute of stereo ${change}`, seconds.own, "rubberband", seconds.peer, shown),
    );
    const ownDb = await own(tone).then(() => cleanness(out, HERTZ * ratio));
    const peerDb = await peer(tone).then(() => cleanness(out, HERTZ * ratio));
    figures.push({
      work: `A tone ${change}, above its noise`,
      sonal: `${ownDb.toFixed(0)} dB`,
      peer: `rubberband ${peerDb.toFixed(0)} dB`,
      result: `${(ownDb - peerDb).toFixed(0)} dB more`,
      target: `${MIN_DB} dB or more`,
      met: ownDb >= MIN_DB,
    });
  }
  return figures;
}

// The benchmarks that render as fast as they can.
import type { Fixtures } from "../lib/fixtures.ts";
import { ROOT, run, script, sonal } from "../lib/processes.ts";
import { fitTone } from "../lib/tone.ts";
import { type Figure, inTurns, median, timed } from "./measure.ts";

const HERTZ = 10_000;
const SECONDS = 20;
const LEAST_RATIO = 8;
const LEAST_DB = 65;

/** Each rival renders in a new process, and writes the last second of its left channel to a file. */
export async function voices(
  fixtures: Fixtures,
  webAudio: string,
  hrtf: boolean,
): Promise<Figure[]> {
  const count = hrtf ? 32 : 256;
  const out = `${fixtures.folder}/voices.raw`;
  const scene = JSON.stringify({
    path: await fixtures.tone("voice.wav", HERTZ, 2),
    count,
    hrtf,
    seconds: SECONDS,
    out,
    webAudio,
  });
  const render = async (command: string[]): Promise<{ speed: number; snr: number }> => ({
    speed: count * SECONDS / Number(await run(command)),
    snr: fitTone(new Float32Array((await Deno.readFile(out)).buffer, 0, 4800), HERTZ).snr,
  });
  const rounds = await inTurns(5, {
    own: () => render(script("scripts/bench/voices/sonal.ts", scene)),
    peer: () => render(["node", `${ROOT}scripts/bench/voices/web_audio.mjs`, scene]),
  });
  const [own, peer] = [rounds.own, rounds.peer].map((each) =>
    median(each.map(({ speed }) => speed))
  ) as [number, number];
  return [{
    work: `${count} ${hrtf ? "HRTF" : "panned"} voices, in voice-seconds a second`,
    sonal: `${own.toFixed(0)} at ${rounds.own[0]!.snr.toFixed(0)} dB`,
    peer: `node-web-audio-api ${peer.toFixed(0)} at ${rounds.peer[0]!.snr.toFixed(0)} dB`,
    result: `${(own / peer).toFixed(1)} times`,
    target: `${LEAST_RATIO} or more, at ${LEAST_DB} dB`,
    met: own / peer >= LEAST_RATIO && rounds.own.every(({ snr }) => snr >= LEAST_DB),
  }];
}

export async function longMix(fixtures: Fixtures): Promise<Figure[]> {
  const files = [];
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
  const commands = {
    own: sonal("mix", ...files, "--duration", "10m", "--out", out),
    peer: [
      "ffmpeg",
      "-v",
      "error",
      ...inputs,
      "-filter_complex",
      "amix=inputs=8:normalize=0",
      "-ar",
      "48000",
      "-c:a",
      "pcm_f32le",
      out,
    ],
  };
  const rounds = await inTurns(5, {
    own: () => seconds(commands.own),
    peer: () => seconds(commands.peer),
  });
  const [own, peer] = [median(rounds.own), median(rounds.peer)];
  return [{
    work: "Eight 10-minute WAVs mixed to one",
    sonal: `${own.toFixed(2)} s`,
    peer: `ffmpeg amix ${peer.toFixed(2)} s`,
    result: `${(own / peer).toFixed(2)} times`,
    target: "1 or less",
    met: own <= peer,
  }];
}

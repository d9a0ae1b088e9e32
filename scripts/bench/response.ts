// The benchmarks that time a sound's arrival at the sink.
import { loadBuffer, open, Source } from "../../ffi/openal/mod.ts";
import { OpenALBackend, SonicEngine } from "../../mod.ts";
import { Running, sleep, sonal } from "../lib/processes.ts";
import { Speaker } from "../lib/speaker.ts";
import type { Fixtures } from "../lib/fixtures.ts";
import { alternate, type Figure, median, percentile } from "./measure.ts";
import { ffplay, mpv } from "./peers.ts";

const EAR_MS = 5;
const ms = (seconds: number): string => `${(1000 * seconds).toFixed(0)} ms`;

export async function launch(fixtures: Fixtures): Promise<Figure[]> {
  const song = await fixtures.noise("song.flac", 180);
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  const seconds = async (command: string[]): Promise<number> => {
    await using players = new AsyncDisposableStack();
    return await speaker.timeToSound(() => players.use(new Running(command)));
  };
  // Deno keeps compiled code between runs, but saves it only when a program ends by itself.
  await new Running(sonal("play", song, "--duration", "0.2")).child.status;
  const rounds = await alternate(15, {
    own: () => seconds(sonal("play", song)),
    threaded: () => seconds(sonal("play", song, "--latency", "normal")),
    mpv: () => seconds(mpv(song)),
    ffplay: () => seconds(ffplay(song)),
  });
  const [own, peer] = [median(rounds.own), median(rounds.mpv)];
  return [{
    work: "Launch of sonal play to first sound",
    sonal: `${ms(own)}, or ${ms(median(rounds.threaded))} with its audio thread`,
    peer: `mpv ${ms(peer)}, ffplay ${ms(median(rounds.ffplay))}`,
    result: `${(own / peer).toFixed(2)} times mpv`,
    target: "1 or less",
    met: own <= peer,
  }];
}

/**
 * Times `play()` against a bare OpenAL source. Both are in this process, so OpenAL gives them the
 * same period.
 */
export async function trigger(fixtures: Fixtures): Promise<Figure[]> {
  const path = await fixtures.tone("tick.wav", 1000, 0.02);
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  await using engine = new SonicEngine(new OpenALBackend({ latency: "low" }));
  const play = (): Promise<string> => engine.play({ kind: "asset", asset_ref: path });
  await engine.ended(await play());
  using session = open();
  const source = new Source(session.context, await loadBuffer(session.context, path));
  const seconds = async (start: () => unknown): Promise<number> => {
    // A random wait spreads the calls over the device's cycle.
    await sleep(0.08 + 0.1 * Math.random());
    return await speaker.timeToSound(start);
  };
  const rounds = await alternate(100, {
    own: () => seconds(play),
    bare: () => seconds(() => source.play()),
  });
  const [own, bare] = [percentile(rounds.own, 0.95), percentile(rounds.bare, 0.95)];
  return [{
    work: "play() of a cached sound, 95th percentile",
    sonal: ms(own),
    peer: `alSourcePlay ${ms(bare)}`,
    result: `${ms(own - bare)} more`,
    target: "15 ms or less",
    met: own - bare <= 0.015,
  }];
}

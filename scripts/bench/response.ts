// The benchmarks that time a sound's arrival at the sink.
import { loadBuffer, open, Source } from "../../ffi/openal/mod.ts";
import { OpenALBackend, SonicEngine } from "../../mod.ts";
import { Running, sleep, sonal } from "../lib/processes.ts";
import { Speaker } from "../lib/speaker.ts";
import type { Fixtures } from "../lib/fixtures.ts";
import { alternate, costFigure, type Figure, medians, percentile } from "./measure.ts";
import { ffplay, mpv } from "./peers.ts";
import { OnTerminal } from "./terminal.ts";

const EAR_MS = 5;
const ms = (seconds: number): string => `${(1000 * seconds).toFixed(0)} ms`;

export async function launch(fixtures: Fixtures): Promise<Figure[]> {
  const song = await fixtures.noise("song.flac", 180);
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  const seconds = async (start: () => Running): Promise<number> => {
    await using players = new AsyncDisposableStack();
    return await speaker.timeToSound(() => players.use(start()));
  };
  // Deno keeps compiled code between runs, but saves it only when a program ends by itself.
  for (const Kind of [OnTerminal, Running]) {
    await using warmUp = new Kind(sonal("play", song, "--duration", "0.2"));
    await warmUp.child.status;
  }
  const times = await medians(15, {
    own: () => seconds(() => new OnTerminal(sonal("play", song))),
    mpv: () => seconds(() => new OnTerminal(mpv(song))),
    ffplay: () => seconds(() => new OnTerminal(ffplay(song))),
    ownScripted: () => seconds(() => new Running(sonal("play", song))),
    mpvScripted: () => seconds(() => new Running([...mpv(song), "--no-terminal"])),
  });
  return [
    costFigure("Launch of sonal play to first sound", times.own, "mpv", times.mpv, ms),
    costFigure("The same beside ffplay", times.own, "ffplay", times.ffplay, ms),
    costFigure("The same with no terminal", times.ownScripted, "mpv", times.mpvScripted, ms),
  ];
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

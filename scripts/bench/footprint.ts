// The benchmarks of processor time and memory.
import { type Fixtures, LAYERS } from "../lib/fixtures.ts";
import { Running, sleep, sonal } from "../lib/processes.ts";
import { Served } from "../lib/served.ts";
import { Speaker } from "../lib/speaker.ts";
import { alternate, type Figure, median, percent } from "./measure.ts";
import { mpv } from "./peers.ts";

const EAR_MS = 50;

/** Measures the share of a core that the processes use together, once they have settled. */
async function load(processes: Running[], settle: number, seconds: number): Promise<number> {
  const used = (): number => processes.reduce((sum, { cpu }) => sum + cpu, 0);
  await sleep(settle);
  const before = used();
  await sleep(seconds);
  return (used() - before) / seconds;
}

/** Sonal's share of a core against that of so many mpv, each playing `song`. */
async function besideMpv(
  fixtures: Fixtures,
  work: string,
  own: string[],
  song: string,
  players: number,
): Promise<Figure[]> {
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  const share = async (commands: string[][]): Promise<number> => {
    await using stack = new AsyncDisposableStack();
    const used = await load(commands.map((command) => stack.use(new Running(command))), 6, 10);
    speaker.requireSound();
    return used;
  };
  const rounds = await alternate(3, {
    own: () => share([own]),
    peer: () => share(Array(players).fill(mpv(song))),
  });
  const [used, peer] = [median(rounds.own), median(rounds.peer)];
  return [{
    work: `${work}, share of a core`,
    sonal: percent(used),
    peer: `${players} mpv ${percent(peer)}`,
    result: `${(used / peer).toFixed(2)} times`,
    target: "1 or less",
    met: used <= peer,
  }];
}

export async function flac(fixtures: Fixtures): Promise<Figure[]> {
  const song = await fixtures.noise("song.flac", 180);
  return besideMpv(fixtures, "One FLAC", sonal("play", song), song, 1);
}

export async function layers(fixtures: Fixtures): Promise<Figure[]> {
  const song = await fixtures.noise("song.flac", 180);
  return besideMpv(fixtures, "Eight generated layers", sonal("mix", ...LAYERS), song, 2);
}

/**
 * Measures the idle servers. Each first plays a sound, so that its audio thread and device are
 * open.
 */
export async function idle(fixtures: Fixtures): Promise<Figure[]> {
  const source = { kind: "asset", asset_ref: await fixtures.tone("beep.wav", 440, 0.3) };
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  await using serve = await Served.start(fixtures.folder);
  await speaker.timeToSound(() => serve.ask("engine/play", { source }));
  await using mcp = new Running(sonal("mcp"), { stdin: "piped" });
  const clientInfo = { name: "bench", version: "1" };
  const lines = [
    {
      id: 1,
      method: "initialize",
      params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo },
    },
    { method: "notifications/initialized" },
    { id: 2, method: "tools/call", params: { name: "play", arguments: { source } } },
  ].map((message) => JSON.stringify({ jsonrpc: "2.0", ...message }) + "\n");
  await speaker.timeToSound(() =>
    mcp.child.stdin.getWriter().write(new TextEncoder().encode(lines.join("")))
  );
  return await Promise.all(
    Object.entries({ serve, mcp }).map(async ([name, process]) => {
      // V8 compacts its heaps once, about 30 s into the quiet. That is not a cost of staying idle.
      const share = await load([process], 60, 60);
      return {
        work: `Idle ${name}, share of a core`,
        sonal: percent(share),
        peer: "",
        result: percent(share),
        target: "under 0.2%",
        met: share < 0.002,
      };
    }),
  );
}

export async function memory(fixtures: Fixtures): Promise<Figure[]> {
  const [song, long] = [
    await fixtures.noise("song.flac", 180),
    await fixtures.noise("long.flac", 1800),
  ];
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  const megabytes = async (command: string[]): Promise<number> => {
    await using player = new Running(command);
    await sleep(10);
    speaker.requireSound();
    return player.peakMegabytes;
  };
  const rounds = await alternate(3, {
    own: () => megabytes(sonal("play", song)),
    longer: () => megabytes(sonal("play", long)),
    peer: () => megabytes(mpv(song)),
  });
  const [own, longer, peer] = [median(rounds.own), median(rounds.longer), median(rounds.peer)];
  return [{
    work: "Peak memory playing a 3-minute FLAC",
    sonal: `${own.toFixed(0)} MB`,
    peer: `mpv ${peer.toFixed(0)} MB`,
    result: `${(own / peer).toFixed(2)} times`,
    target: "1.2 or less",
    met: own <= 1.2 * peer,
  }, {
    work: "The same at 30 minutes",
    sonal: `${longer.toFixed(0)} MB`,
    peer: "",
    result: `${(longer / own).toFixed(2)} times the above`,
    target: "1.05 or less",
    met: longer <= 1.05 * own,
  }];
}

// The benchmarks of processor time and memory.
import { type Fixtures, LAYERS } from "../lib/fixtures.ts";
import { Running, sleep, sonal } from "../lib/processes.ts";
import { Served } from "../lib/served.ts";
import { Speaker } from "../lib/speaker.ts";
import { costFigure, type Figure, medians, percent } from "./measure.ts";
import { mpv } from "./peers.ts";
import { OnTerminal } from "./terminal.ts";

const EAR_MS = 50;

/** Measures the share of a core that the processes use together, once they have settled. */
async function load(processes: Running[], settle: number, seconds: number): Promise<number> {
  const used = (): number => processes.reduce((sum, { cpu }) => sum + cpu, 0);
  await sleep(settle);
  const before = used();
  await sleep(seconds);
  return (used() - before) / seconds;
}

/** Compares Sonal's share of a core with that of some copies of mpv, each on a terminal. */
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
    const running = commands.map((command) => stack.use(new OnTerminal(command)));
    const used = await load(running, 6, 10);
    speaker.requireSound();
    running.forEach((player) => player.requireDrawing());
    return used;
  };
  const { used, peer } = await medians(3, {
    used: () => share([own]),
    peer: () => share(Array(players).fill(mpv(song))),
  });
  return [costFigure(`${work}, share of a core`, used, `${players} mpv`, peer, percent)];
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
  const song = await fixtures.noise("song.flac", 180);
  const long = await fixtures.noise("long.flac", 1800);
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  const megabytes = async (command: string[]): Promise<number> => {
    await using player = new OnTerminal(command);
    await sleep(10);
    player.requireDrawing();
    speaker.requireSound();
    return player.peakMegabytes;
  };
  const { own, longer, peer } = await medians(3, {
    own: () => megabytes(sonal("play", song)),
    longer: () => megabytes(sonal("play", long)),
    peer: () => megabytes(mpv(song)),
  });
  const format = (cost: number): string => `${cost.toFixed(0)} MB`;
  return [
    costFigure("Peak memory playing a 3-minute FLAC", own, "mpv", peer, format, 1.2),
    costFigure("The same at 30 minutes", longer, "3 minutes", own, format, 1.05),
  ];
}

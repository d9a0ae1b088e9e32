// `sonal play` of a station that drops, on a sound server that restarts.
import { linesOf } from "../../src/remote/wire/lines.ts";
import type { Fixtures } from "../lib/fixtures.ts";
import { Running, sleep, sonal } from "../lib/processes.ts";
import { PulseServer, recordingOf } from "../lib/pulse_server.ts";
import type { Outcome } from "./outcome.ts";
import { Station } from "./station.ts";

/** The station plays noise, so this much silence is a gap. */
const GAP_FRAMES = 480;
/** A drop is told when it is found, which is before the buffer runs out. A stall is told after. */
const TOLD_BEFORE_SECONDS = 8, TOLD_AFTER_SECONDS = 3;
const QUIET_SECONDS = 25;

const now = (): number => performance.now() / 1000;

/** Records the sink, across restarts, and notes when each gap begins. */
class Ear {
  readonly gaps: number[] = [];
  heardAt = -Infinity;
  #recorder: Running | null = null;
  #silent = Infinity;

  async listen(server: PulseServer): Promise<void> {
    await this.#recorder?.[Symbol.asyncDispose]();
    const { child } = this.#recorder = new Running(["parec", ...recordingOf("a", 100)], {
      env: { PULSE_SERVER: server.address },
      stdout: "piped",
    });
    (async () => {
      for await (const chunk of child.stdout) {
        for (const byte of chunk) {
          if (byte !== 0) this.#silent = 0;
          else if (++this.#silent === 8 * GAP_FRAMES) this.gaps.push(now());
        }
        if (this.#silent < 8 * GAP_FRAMES) this.heardAt = now();
      }
    })();
  }

  /** With its server away, nothing is recorded at all. */
  cutOff(): void {
    this.gaps.push(now());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#recorder?.[Symbol.asyncDispose]();
  }
}

export async function night(
  { folder }: Fixtures,
  seconds: number,
  outcome: Outcome,
): Promise<void> {
  await using stack = new AsyncDisposableStack();
  const server = new PulseServer(folder), ear = stack.use(new Ear());
  stack.defer(() => server.kill());
  const startServer = (): Promise<void> =>
    server.start().then(() => server.addSink("a")).then(() => ear.listen(server));
  await startServer();
  const station = stack.use(await Station.start(folder));
  const player = stack.use(
    new Running(sonal("play", station.url), {
      env: { PULSE_SERVER: server.address },
      stderr: "piped",
    }),
  );
  const told: { at: number; over: boolean }[] = [];
  let repairs = 0;
  (async () => {
    for await (const { text } of linesOf(player.child.stderr, Infinity)) {
      // The command line shows no health, but it prints a warning at the first repair.
      if (text.includes("repaired_samples")) repairs++;
      if (text.startsWith("sonal: ")) told.push({ at: now(), over: text.includes("is over") });
    }
  })();

  async function broadcast(state: Station["state"], seconds: number): Promise<void> {
    station.state = state;
    await sleep(seconds);
    station.state = "up";
  }
  const MISHAPS = [
    () => broadcast("down", 0.6),
    () => (ear.cutOff(), server.kill().then(() => sleep(3)).then(startServer)),
    () => broadcast("down", 12),
    () => (ear.cutOff(), server.signal("SIGSTOP"), sleep(5).then(() => server.signal("SIGCONT"))),
    () => broadcast("stalled", 9),
  ];
  const megabytes: number[] = [];
  let mishaps = 0, unrecovered = 0;
  await sleep(5);
  for (const end = now() + seconds; now() < end; mishaps++) {
    await MISHAPS[mishaps % MISHAPS.length]!();
    await sleep(QUIET_SECONDS);
    unrecovered += Number(now() - ear.heardAt > 1 || told.at(-1)?.over === false);
    megabytes.push(player.megabytes);
  }

  // A gap is explained by a message near its start, or by a problem that has not been called over.
  const unexplained = ear.gaps.filter((at) =>
    !told.some((line) =>
      !line.over && line.at > at - TOLD_BEFORE_SECONDS && line.at < at + TOLD_AFTER_SECONDS
    ) &&
    told.findLast((line) => line.at < at - 1)?.over !== false
  );
  const quarter = Math.ceil(megabytes.length / 4);
  const [early, late] = [megabytes.slice(quarter, 2 * quarter), megabytes.slice(-quarter)].map((
    part,
  ) => Math.max(...part)) as [number, number];
  outcome.check(
    "Mishaps after which it was silent or still complaining",
    `${unrecovered} of ${mishaps}`,
    unrecovered === 0,
  );
  outcome.check(
    "Gaps with no message",
    `${unexplained.length} of ${ear.gaps.length}`,
    unexplained.length === 0,
  );
  outcome.check("Warnings of repaired samples", repairs, repairs === 0);
  outcome.checkFlat("Most memory in the second quarter, and in the last", early, late, 0);
}

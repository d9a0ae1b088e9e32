// Measures one program on Node and Bun beside Deno, all from the npm package.
import { fileURLToPath } from "node:url";
import { linesOf } from "../../src/remote/wire/lines.ts";
import type { Fixtures } from "../lib/fixtures.ts";
import { Running, setUp, sleep } from "../lib/processes.ts";
import { Speaker } from "../lib/speaker.ts";
import { alternate, costFigure, type Figure, median } from "./measure.ts";

const SOURCE = fileURLToPath(new URL("scenes/other_runtime.mjs", import.meta.url));
const EAR_MS = 5;
const ms = (seconds: number): string => `${(1000 * seconds).toFixed(2)} ms`;

/** The program, which does what each line of its input says and answers with a number. */
class Player extends Running {
  readonly #input = this.child.stdin.getWriter();
  readonly #answers = linesOf(this.child.stdout, 100);

  constructor(command: string[]) {
    super(command, { stdin: "piped", stdout: "piped", stderr: "inherit" });
  }

  async ask(order: string): Promise<number> {
    await this.#input.write(new TextEncoder().encode(`${order}\n`));
    return Number((await this.#answers.next()).value.text);
  }
}

export async function otherRuntimes(fixtures: Fixtures): Promise<Figure[]> {
  const project = `${fixtures.folder}/project`;
  const runtimes = await setUp(`. "$root/scripts/lib/test_setup.sh"; need_other_runtimes
    mkdir '${project}' && cp '${SOURCE}' '${project}/app.mjs' &&
      (cd "$root" && quietly npm pack --pack-destination '${project}') &&
      cd '${project}' && echo {} >package.json && quietly npm install ./*.tgz && printf %s "$runtimes"`);
  const app = [`${project}/app.mjs`, await fixtures.tone("tick.wav", 1000, 0.02)];
  await using speaker = await Speaker.start(fixtures.folder, EAR_MS);
  const commands = {
    Deno: [Deno.execPath(), "run", "-A", "--no-config", "--node-modules-dir=manual", ...app],
    "Node 20": [`${runtimes}/node20/node_modules/.bin/node`, ...app],
    "Node 26": [`${runtimes}/node26/node_modules/.bin/node`, ...app],
    Bun: [`${runtimes}/bun/node_modules/.bin/bun`, ...app],
  };
  async function measure(command: string[]): Promise<{ wait: number; moves: number }> {
    await using player = new Player(command);
    await player.ask("play").then(() => sleep(1));
    const waits = [];
    for (let i = 0; i < 20; i++) {
      // A random wait spreads the calls over the device's cycle.
      await sleep(0.08 + 0.1 * Math.random());
      let answered;
      waits.push(await speaker.timeToSound(() => answered = player.ask("play")));
      await answered;
    }
    return { wait: median(waits), moves: await player.ask("move") };
  }
  const rounds = await alternate(
    3,
    Object.fromEntries(
      Object.entries(commands).map(([name, command]) => [name, () => measure(command)]),
    ),
  );
  const [deno, ...others] = Object.entries(rounds).map(([name, all]) => ({
    name,
    wait: median(all.map(({ wait }) => wait)),
    moves: median(all.map(({ moves }) => moves)),
  }));
  return others.flatMap(({ name, wait, moves }) => [
    {
      work: `play() to sound on ${name}`,
      sonal: ms(wait),
      peer: `on Deno ${ms(deno!.wait)}`,
      result: `${ms(wait - deno!.wait)} more`,
      target: "15 ms or less",
      met: wait - deno!.wait <= 0.015,
    },
    costFigure(`Caller's time to move 256 voices on ${name}`, moves, "on Deno", deno!.moves, ms, 2),
  ]);
}

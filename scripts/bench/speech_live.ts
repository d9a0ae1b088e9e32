// `sonal say` at a sink: alone on a quiet machine, alone with one core busy, and beside a server.
//   deno run -A scripts/bench/speech_live.ts [ROUNDS]
import { printData } from "../../cli/terminal/print.ts";
import { run, Running, sleep, sonal } from "../lib/processes.ts";
import { Speaker } from "../lib/speaker.ts";
import { median } from "./measure.ts";

const RATE = 48_000;
/** Anything below this level counts as a pause, as the model's own silence is not quite zero. */
const QUIET = 0.004;
const PARAGRAPH = "The build finished a moment ago, and all of the unit tests have passed. " +
  "Two of the integration tests failed because the database was not ready when they began. " +
  "I have added a short wait to the setup script and started the whole suite again. " +
  "It should take about four minutes, and I will tell you when it is over.";
const rounds = Number(Deno.args[0] ?? 5);

const folder = await Deno.makeTempDir({ prefix: "sonal-speech-" });
for (const name of ["XDG_RUNTIME_DIR", "STILLPOINT_DATA_PATH"]) Deno.env.set(name, folder);
const speaker = await Speaker.start(folder, 10);

async function measure(name: string, text: string): Promise<void> {
  const firsts: number[] = [];
  let longest = 0;
  for (let round = 0; round < rounds; round++) {
    let quietFrames = -Infinity, saying: Promise<unknown> | undefined;
    speaker.onSound = (stereo) => {
      for (let i = 0; i < stereo.length; i += 2) {
        if (Math.abs(stereo[i]!) < QUIET) quietFrames++;
        else [longest, quietFrames] = [Math.max(longest, quietFrames / RATE), 0];
      }
    };
    firsts.push(await speaker.timeToSound(() => void (saying = run(sonal("say", text)))));
    await saying;
  }
  printData(
    `${name}: first sound ${median(firsts).toFixed(2)} s, longest pause ${longest.toFixed(2)} s`,
  );
}

try {
  await run(sonal("say", "Ready."));
  await measure("quiet", PARAGRAPH);
  {
    await using _ = new Running(["sh", "-c", "while :; do :; done"]);
    await measure("one core busy", PARAGRAPH);
  }
  await using _ = new Running(sonal("serve", "--port", "0"));
  await sleep(3);
  await run(sonal("say", "Done."));
  await measure("a phrase that the server has spoken", "Done.");
} finally {
  await speaker[Symbol.asyncDispose]();
  await Deno.remove(folder, { recursive: true });
}

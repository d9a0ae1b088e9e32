import { Station } from "../../scripts/soak/station.ts";
import { above, assert, until } from "./assert.ts";
import { ROOT, sonal } from "./process.ts";
import { peak } from "./signals.ts";

const BOOK = Deno.readTextFileSync(`${ROOT}docs/cookbook.md`);
/** What those that print must say. The rest must be heard. */
const PRINTS = {
  "Draw a level meter": /###/,
  "Play the radio": /Now playing/,
  "Make a recording endless": / 5760000\n/,
  "Fall asleep to rain, and wake to birds": /next wake-up is at 20/,
};
const UNTIL_CTRL_C = /radio|asleep/, UNHEARD = /endless|microphone/;

/**
 * Runs each recipe in the folder of `pulse`. `launch(code, args, options)` starts one, and
 * `step(title, check)` runs its check.
 */
export async function tryRecipes(pulse, launch, step) {
  await using station = await Station.start(pulse.folder.path);
  const options = {
    cwd: pulse.folder.path,
    env: { STILLPOINT_DATA_PATH: pulse.folder.path, NO_COLOR: "1", PULSE_SERVER: pulse.address },
  };
  for (const [, line] of BOOK.matchAll(/^scripts\/sonal (.*)/gm)) {
    assert.equal((await sonal(line.split(" "), options)).code, 0, line);
  }
  const recipes = BOOK.split("\n## ").slice(1);
  above(recipes.length, 10);
  for (const recipe of recipes) {
    const [title] = recipe.split("\n"), [, code] = /```ts\n(.*?)```/s.exec(recipe);
    await step(title, async () => {
      await until(async () => peak(await pulse.a.next(0.1)) === 0);
      const from = pulse.a.frames, child = await launch(code, [station.url], options);
      const limit = setTimeout(() => child.kill("SIGKILL"), 600_000);
      let stdout = "";
      const done = Promise.all([
        child.status.finally(() => clearTimeout(limit)),
        new Response(child.stderr).text(),
        Array.fromAsync(
          child.stdout.pipeThrough(new TextDecoderStream()),
          (text) => stdout += text,
        ),
      ]);
      if (UNTIL_CTRL_C.test(title)) {
        await until(async () => peak(await pulse.a.next(0.5)) > 0.02 && PRINTS[title].test(stdout))
          .finally(() => child.kill());
      }
      const [{ code: status }, stderr] = await done;
      assert.equal(status, UNTIL_CTRL_C.test(title) ? 143 : 0, stderr);
      assert.match(stdout, PRINTS[title] ?? /^$/);
      await pulse.a.next(0.2);
      if (!UNHEARD.test(title)) above(peak(pulse.a.samples(from)), 0.02);
    });
  }
}

import { open } from "../../ffi/openal/mod.ts";
import * as sonal from "../../mod.ts";
import { assert, near } from "../support/assert.ts";
import recorded from "./released_levels.json" with { type: "json" };
import { levelsOf, OPENAL_SCENES, SCENES } from "./released_scenes.ts";

function openALVersion() {
  const session = open({ loopback: true });
  const version = session.context.version.match(/ALSOFT (\d+\.\d+)/)[1];
  session.close();
  return version;
}

// Below this, OpenAL's own versions disagree about the far side of a positioned sound.
const audible = (decibels) => Math.max(decibels, -50);

async function compare(scenes, levels) {
  for (const name in scenes) {
    const [actual, expected] = [await levelsOf(sonal, name), levels[name].split(" ").map(Number)];
    assert.equal(actual.length, expected.length);
    actual.forEach((level, i) =>
      near(audible(level), audible(expected[i]), 0.5, `${name}: level ${i}`)
    );
  }
}

Deno.test("positions, swell, ducking, delays and queues keep the first release's levels", () =>
  compare(SCENES, recorded.any));

Deno.test({
  name: "effects and HRTF keep the first release's levels",
  ignore: !(openALVersion() in recorded),
  fn: () => compare(OPENAL_SCENES, recorded[openALVersion()]),
});

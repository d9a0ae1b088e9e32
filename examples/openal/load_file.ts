// Plays the files named on the command line, and says what is wrong with any that fail.
// deno-lint-ignore-file no-console
import { loadBuffer, open, OpenALError, SndfileError, Source } from "@sonal/sonal/openal";
import { sleep } from "./sound.ts";

using session = open();
for (const path of Deno.args) {
  try {
    using buffer = await loadBuffer(session.context, path);
    using source = new Source(session.context, buffer);
    console.log("%s", `${path}: ${buffer.duration.toFixed(1)} s`);
    source.play();
    while (source.state === "playing") await sleep(0.1);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) console.error("%s", `${path}: no such file`);
    else if (error instanceof SndfileError) console.error("%s", `${path}: not audio`);
    else if (error instanceof OpenALError) console.error("%s", `${path}: ${error.code}`);
    else throw error;
    Deno.exitCode = 1;
  }
}

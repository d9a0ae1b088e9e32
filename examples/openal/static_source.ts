// One source that stays where it is, worked from the keyboard.
// deno-lint-ignore-file no-console
import { open, Source } from "@sonal/sonal/openal";
import { sound } from "./sound.ts";

using session = open();
const source = new Source(session.context, await sound(session.context));
source.looping = true;

console.log("p play, h hold, s stop, q quit");
if (Deno.stdin.isTerminal()) Deno.stdin.setRaw(true, { cbreak: Deno.build.os !== "windows" });
reading: for await (const keys of Deno.stdin.readable.pipeThrough(new TextDecoderStream())) {
  for (const key of keys) {
    if (key === "q") break reading;
    if (key === "p") source.play();
    else if (key === "h") source.pause();
    else if (key === "s") source.stop();
    else continue;
    console.log(source.state);
  }
}

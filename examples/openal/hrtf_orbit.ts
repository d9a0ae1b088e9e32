// For headphones: a source circles the listener, passing the right ear first.
// deno-lint-ignore-file no-console
import { open, Source } from "@sonal/sonal/openal";
import { animate, sound } from "./sound.ts";

using session = open({ hrtf: true });
console.log(session.device.hrtf ? "HRTF is on" : "HRTF is not available, so this is panned");
const source = new Source(session.context, await sound(session.context));
source.looping = true;
source.play();
await animate(3, (progress) => {
  const angle = 2 * Math.PI * progress;
  source.position = [Math.sin(angle), 0, -Math.cos(angle)];
});

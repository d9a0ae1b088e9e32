// A chord, with each note in a place of its own.
import { open, Source } from "@sonal/sonal/openal";
import { sleep, tone } from "./sound.ts";

using session = open();
for (const [hertz, x] of [[400, -1], [500, 0], [600, 1]] as const) {
  const source = new Source(session.context, tone(session.context, hertz));
  source.position = [x, 0, -0.2];
  source.play();
}
await sleep(1.3);

// Three sources play one buffer, each at its own pitch.
import { open, Source } from "@sonal/sonal/openal";
import { sleep, sound } from "./sound.ts";

using session = open();
const buffer = await sound(session.context);
for (const pitch of [1, 1.25, 1.5]) {
  const source = new Source(session.context, buffer);
  source.pitch = pitch;
  source.play();
}
await sleep(buffer.duration + 0.3);

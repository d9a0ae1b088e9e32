// A looping source that moves into the distance.
import { open, Source } from "@sonal/sonal/openal";
import { animate, sound } from "./sound.ts";

using session = open();
const source = new Source(session.context, await sound(session.context));
source.looping = true;
source.play();
await animate(2.5, (progress) => source.position = [0, 0, -1 - 30 * progress ** 2]);

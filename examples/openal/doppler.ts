// A source drives past at 30 metres a second: higher as it comes, lower as it goes.
import { AL, open, Source } from "@sonal/sonal/openal";
import { animate, sound } from "./sound.ts";

const SPEED = 30, SECONDS = 3;

using session = open();
const source = new Source(session.context, await sound(session.context));
source.looping = true;
source.setFloat(AL.REFERENCE_DISTANCE, 10);
source.velocity = [SPEED, 0, 0];
const drive = (progress: number): void => {
  source.position = [(progress - 0.5) * SPEED * SECONDS, 0, -3];
};
drive(0);
source.play();
await animate(SECONDS, drive);

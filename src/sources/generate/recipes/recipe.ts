import type { Scene } from "../scene.ts";

export { beats } from "../controls/beats.ts";
export { breakers } from "../controls/breakers.ts";
export { type Control, OFF, type Range, type Setting } from "../controls/control.ts";
export { lightning } from "../controls/lightning.ts";
export { passing } from "../controls/passing.ts";
export { perform } from "../controls/performance.ts";
export { blend, cycle, gusts, wander } from "../controls/wander.ts";
export { blows, patter } from "../parts/blows.ts";
export { bubbles } from "../parts/bubbles.ts";
export { crickets } from "../parts/crickets.ts";
export { colour, muffle, thin } from "../parts/filter.ts";
export { impacts } from "../parts/impacts.ts";
export { singer } from "../parts/singer.ts";
export { space } from "../parts/space.ts";
export { harmonics, struck, tone } from "../parts/tones.ts";
export { howl, thump, wash } from "../parts/wash.ts";
export { group, type Scene } from "../scene.ts";

/** Adds a sound's parts to a scene, and gives the gain in dB that brings it to −26 LUFS. */
export type Recipe = (scene: Scene) => number;

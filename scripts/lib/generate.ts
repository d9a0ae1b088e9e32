import { Generator } from "../../src/sources/generate/generator.ts";
import { RATE } from "../../src/sources/generate/scene.ts";

/** The first seconds of a built-in sound. */
export function generate(sound: string, seconds: number, seed = 1): Float32Array {
  const stereo = new Float32Array(2 * seconds * RATE);
  new Generator({ kind: "generator", sound }, seed).fill(stereo, seconds * RATE);
  return stereo;
}

// The loops of loops.wat, and the memory that they work on. Generators run one at a time, so they
// share it: a part copies its numbers into a slot, runs a loop, and copies its state back.
import { LOOPS_BASE64 } from "./loops_wasm.ts";

interface Loops {
  memory: WebAssembly.Memory;
  filter(): void;
  wash(leftSeed: number, rightSeed: number, pink: boolean, struck: boolean, smooth: boolean): void;
  sines(): void;
  finish(gain: number, knee: number): number;
}

export const loops = new WebAssembly.Instance(
  new WebAssembly.Module(Uint8Array.fromBase64(LOOPS_BASE64)),
).exports as unknown as Loops;

/** A view of `pairs` left and right values, at a byte address in the loops' memory. */
const slot = (address: number, pairs: number): Float64Array =>
  new Float64Array(loops.memory.buffer, address, 2 * pairs);

/** The block of interleaved stereo that the parts add to. */
export const SHARED_BLOCK = slot(0, 128);
export const FILTER_SLOTS = [slot(2048, 9), slot(2192, 9)] as const;
/**
 * The state of a noise colour: five low-pass filters, and the gain of the white noise that is added
 * to them.
 */
export const COLOUR_SLOT = slot(2336, 16);
/** A wash's gains, and how much they change in a frame. */
export const GAINS_SLOT = slot(2592, 2);
export const SINES_SLOT = slot(2624, 7);
/**
 * For a wash that is hit: its power, the fraction of that left after a frame, and the fraction of a
 * blow's energy that it gains.
 */
export const POWER_SLOT = slot(2736, 3);
/** The energy of the blows that fall on each frame. */
export const BLOWS_SLOT = slot(4096, 128);
export const FINISHED_BLOCK: Float32Array = new Float32Array(loops.memory.buffer, 3072, 256);

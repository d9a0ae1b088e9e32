// The examples play the file named on the command line, or else a tone.
import { Buffer, type Context, loadBuffer } from "@sonal/sonal/openal";

/** One second of a tone. A whole number of cycles, so that it loops without a click. */
export function tone(context: Context, hertz: number): Buffer {
  const samples = Float32Array.from(
    { length: 48000 },
    (_, i) => 0.3 * Math.sin(2 * Math.PI * hertz * i / 48000),
  );
  return new Buffer(context).fill(samples, { channels: 1, sampleRate: 48000 });
}

/** In mono, as OpenAL positions nothing else. */
export async function sound(context: Context, path = Deno.args[0]): Promise<Buffer> {
  return path ? await loadBuffer(context, path, { mono: true }) : tone(context, 440);
}

export function sleep(seconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
}

/** Calls `step` about a hundred times a second, with a progress that goes from 0 to 1. */
export async function animate(seconds: number, step: (progress: number) => void): Promise<void> {
  const began = performance.now();
  for (let progress = 0; progress < 1; progress = (performance.now() - began) / 1000 / seconds) {
    step(progress);
    await sleep(0.01);
  }
}

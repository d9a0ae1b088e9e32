import { SndfileError } from "../sndfile/library.ts";
import { SoundReader } from "../sndfile/reader.ts";
import { Buffer } from "./buffer.ts";
import type { Context } from "./context.ts";

const CHUNK_FRAMES = 1 << 16;

function averageChannels(samples: Float32Array, channels: number): Float32Array<ArrayBuffer> {
  const mono = new Float32Array(samples.length / channels);
  for (let i = 0; i < samples.length; i++) {
    mono[Math.floor(i / channels)]! += samples[i]! / channels;
  }
  return mono;
}

/**
 * Decodes a whole file with libsndfile into a new buffer. `mono` averages its channels, which
 * OpenAL needs in order to position it. Throws Deno's own error for a file it cannot read, and a
 * `SndfileError` for one that is not audio.
 */
export async function loadBuffer(
  context: Context,
  path: string | URL,
  options: { mono?: boolean } = {},
): Promise<Buffer> {
  const name = JSON.stringify(String(path));
  const bytes = await Deno.readFile(path);
  const reader = SoundReader.openVirtual({
    size: bytes.length,
    read: (offset, length) => bytes.subarray(offset, offset + length),
  }, name);
  const { sampleRate, channels } = reader.header;
  const chunks: Float32Array<ArrayBuffer>[] = [];
  try {
    while (true) {
      const chunk = new Float32Array(CHUNK_FRAMES * channels);
      const frames = await reader.read(chunk);
      if (frames === 0) break;
      chunks.push(chunk.subarray(0, frames * channels).map((x) => Number.isFinite(x) ? x : 0));
    }
  } finally {
    await reader.close();
  }
  if (chunks.length === 0) throw new SndfileError(`${name} holds no audio`);
  const samples = new Float32Array(await new Blob(chunks).arrayBuffer());
  const buffer = new Buffer(context);
  try {
    return options.mono
      ? buffer.fill(averageChannels(samples, channels), { channels: 1, sampleRate })
      : buffer.fill(samples, { channels, sampleRate });
  } catch (error) {
    buffer.dispose();
    throw error;
  }
}

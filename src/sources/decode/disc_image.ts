import { type ByteSource, readBytes } from "./bytes/byte_source.ts";
import { ascii, type ByteOrder } from "./inspect/binary.ts";
import type { PcmSource } from "./pcm_source.ts";

const FRAME_BYTES = 4;

/**
 * Reads the bare samples of a CD's image. Gives null if the file has a header after all, as when it
 * was converted and its cue sheet was not. The source owns `bytes`.
 */
export async function openDiscImage(
  bytes: ByteSource,
  order: ByteOrder,
): Promise<PcmSource | null> {
  const magic = ascii(await readBytes(bytes, 0, 4), 0, 4);
  if (/^(?:RIFF|FORM|fLaC|OggS|MAC |wvpk|TTA1|ID3)/.test(magic)) return bytes.close(), null;
  let position = 0;
  return {
    sampleRate: 44_100,
    channels: 2,
    frames: Math.floor(bytes.size! / FRAME_BYTES),
    details: {},
    pace: "local",
    async read(into) {
      const data = await readBytes(bytes, position * FRAME_BYTES, (into.length >> 1) * FRAME_BYTES);
      const view = new DataView(data.buffer, data.byteOffset),
        frames = Math.floor(data.length / FRAME_BYTES);
      for (let i = 0; i < 2 * frames; i++) {
        into[i] = view.getInt16(2 * i, order === "little") / 32768;
      }
      position += frames;
      return frames;
    },
    seek: (frame) => Promise.resolve(void (position = frame)),
    close: () => bytes.close(),
  };
}

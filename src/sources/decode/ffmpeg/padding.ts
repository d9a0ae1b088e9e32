import { derive, type PcmSource, readFully } from "../pcm_source.ts";

/**
 * The longest padding, which is two blocks of HE-AAC. Anything longer past the declared end is real
 * sound, and the declared length is wrong.
 */
const MAX_PADDING = 4096;

/** Drops the silence that fills out an AAC file's last block, which would be a gap in a loop. */
export function withoutPadding(source: PcmSource, end: number): PcmSource {
  const { channels } = source;
  let position = 0;
  /** The samples that were read past `end` to find out whether they are only padding. */
  let excess: Float32Array | null = null;
  return derive(source, {
    async read(into) {
      if (position === end && !excess) {
        const probe = new Float32Array((MAX_PADDING + 1) * channels);
        excess = await readFully(source, probe) > MAX_PADDING ? probe : probe.subarray(0, 0);
      }
      if (excess?.length) {
        const part = excess.subarray(0, into.length - into.length % channels);
        into.set(part);
        excess = excess.subarray(part.length);
        position += part.length / channels;
        return part.length / channels;
      }
      const frames = await source.read(
        position < end ? into.subarray(0, (end - position) * channels) : into,
      );
      position += frames;
      return frames;
    },
    seek: source.seek && ((frame) => {
      position = frame;
      excess = null;
      return source.seek!(frame);
    }),
  });
}

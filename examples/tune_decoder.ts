// A decoder for a made-up format: the word TUNE, then a frequency for each quarter of a second.
import type { DecodedSound, Decoder } from "@sonal/sonal";

const SAMPLE_RATE = 48000;
const NOTE_FRAMES = SAMPLE_RATE / 4;

function open_memory(data: Uint8Array): DecodedSound | null {
  if (new TextDecoder().decode(data.subarray(0, 4)) !== "TUNE") return null;
  const notes = new TextDecoder().decode(data.subarray(4)).trim().split(/\s+/).map(Number);
  const frames = notes.length * NOTE_FRAMES;
  let position = 0;
  return {
    sample_rate: SAMPLE_RATE,
    channels: 1,
    frames,
    decode(into: Float32Array): number {
      const count = Math.min(into.length, frames - position);
      for (let i = 0; i < count; i++, position++) {
        const hertz = notes[Math.floor(position / NOTE_FRAMES)]!;
        const swell = Math.sin(Math.PI * (position % NOTE_FRAMES) / NOTE_FRAMES);
        into[i] = 0.3 * swell * Math.sin(2 * Math.PI * hertz * position / SAMPLE_RATE);
      }
      return count;
    },
    rewind: () => void (position = 0),
  };
}

export default { open_memory } satisfies Decoder;

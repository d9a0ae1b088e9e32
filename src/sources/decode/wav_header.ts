import { concatenate } from "./bytes/byte_source.ts";
import { encodeUnsigned } from "./inspect/binary.ts";

const INTEGER = 1;
const FLOAT = 3;
const LARGEST_SIZE = 0xffff_ffff;

/**
 * The header of a stereo WAV file, or of an RF64 file when a WAV cannot hold `frames`. Both are the
 * same length, so the choice can wait until the samples have been written. 32 bits means float.
 */
export function wavHeader(sampleRate: number, bits: number, frames: number): Uint8Array {
  const text = (id: string): Uint8Array => new TextEncoder().encode(id);
  const number = (width: number) => (value: number): Uint8Array =>
    encodeUnsigned(value, width, "little");
  const [short, word, long] = [number(2), number(4), number(8)];
  const chunk = (id: string, ...fields: Uint8Array[]): Uint8Array => {
    const body = concatenate(fields);
    return concatenate([text(id), word(body.length), body]);
  };

  const float = bits === 32;
  const frameBytes = bits / 4;
  const dataBytes = frames * frameBytes;
  const format = [
    short(float ? FLOAT : INTEGER),
    short(2),
    word(sampleRate),
    word(sampleRate * frameBytes),
    short(frameBytes),
    short(bits),
  ];
  const described = float
    ? concatenate([
      chunk("fmt ", ...format, short(0)),
      chunk("fact", word(Math.min(frames, LARGEST_SIZE))),
    ])
    : chunk("fmt ", ...format);
  const reserved = chunk("JUNK", new Uint8Array(28));
  const riffBytes = 4 + reserved.length + described.length + 8 + dataBytes;
  const large = riffBytes >= LARGEST_SIZE;
  return concatenate([
    text(large ? "RF64" : "RIFF"),
    word(large ? LARGEST_SIZE : riffBytes),
    text("WAVE"),
    large ? chunk("ds64", long(riffBytes), long(dataBytes), long(frames), word(0)) : reserved,
    described,
    text("data"),
    word(large ? LARGEST_SIZE : dataBytes),
  ]);
}

/** A whole WAV file of interleaved stereo. */
export function wavFile(stereo: Float32Array, sampleRate: number): Uint8Array {
  const bytes = new Uint8Array(stereo.buffer, stereo.byteOffset, stereo.byteLength);
  return concatenate([wavHeader(sampleRate, 32, stereo.length / 2), bytes]);
}

import { concatenate } from "./bytes/byte_source.ts";
import { encodeUnsigned } from "./inspect/binary.ts";

const INTEGER = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
const GUID_END = Uint8Array.fromHex("000000001000800000aa00389b71");
const MASKS: Record<number, number> = { 4: 0x33, 6: 0x3f, 8: 0x63f };
const MAX_SIZE = 0xffff_ffff;

/**
 * The header of a WAV file, or of an RF64 file when a WAV cannot hold `frames`. Both are the
 * same length, so the choice can wait until the samples have been written. 32 bits means float.
 */
export function wavHeader(
  sampleRate: number,
  bits: number,
  frames: number,
  channels = 2,
): Uint8Array {
  const text = (id: string): Uint8Array => new TextEncoder().encode(id);
  const number = (width: number) => (value: number): Uint8Array =>
    encodeUnsigned(value, width, "little");
  const [short, word, long] = [number(2), number(4), number(8)];
  const chunk = (id: string, ...fields: Uint8Array[]): Uint8Array => {
    const body = concatenate(fields);
    return concatenate([text(id), word(body.length), body]);
  };

  const float = bits === 32;
  const frameBytes = channels * bits / 8;
  const dataBytes = frames * frameBytes;
  const format = [
    short(channels > 2 ? EXTENSIBLE : float ? FLOAT : INTEGER),
    short(channels),
    word(sampleRate),
    word(sampleRate * frameBytes),
    short(frameBytes),
    short(bits),
  ];
  // Only the extensible header can say which speaker each channel is for.
  const extension = channels > 2
    ? [short(22), short(bits), word(MASKS[channels] ?? 0), short(float ? FLOAT : INTEGER), GUID_END]
    : float
    ? [short(0)]
    : [];
  const described = float
    ? concatenate([
      chunk("fmt ", ...format, ...extension),
      chunk("fact", word(Math.min(frames, MAX_SIZE))),
    ])
    : chunk("fmt ", ...format, ...extension);
  const reserved = chunk("JUNK", new Uint8Array(28));
  const riffBytes = 4 + reserved.length + described.length + 8 + dataBytes;
  const large = riffBytes >= MAX_SIZE;
  return concatenate([
    text(large ? "RF64" : "RIFF"),
    word(large ? MAX_SIZE : riffBytes),
    text("WAVE"),
    large ? chunk("ds64", long(riffBytes), long(dataBytes), long(frames), word(0)) : reserved,
    described,
    text("data"),
    word(large ? MAX_SIZE : dataBytes),
  ]);
}

/** Encodes interleaved stereo as a whole WAV file of 32-bit floats. */
export function wavFile(stereo: Float32Array, sampleRate: number): Uint8Array {
  const bytes = new Uint8Array(stereo.buffer, stereo.byteOffset, stereo.byteLength);
  return concatenate([wavHeader(sampleRate, 32, stereo.length / 2), bytes]);
}

/** The header of a WAV whose length is not known, which readers take to go on to its end. */
export function endlessWavHeader(sampleRate: number, bits: number, channels: number): Uint8Array {
  const whole = wavHeader(sampleRate, bits, 0, channels);
  // The room for RF64's sizes is left out, as simple players expect the format to come first.
  const header = concatenate([whole.subarray(0, 12), whole.subarray(48)]);
  return header.fill(255, 4, 8).fill(255, header.length - 4);
}

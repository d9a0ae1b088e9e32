import { fromCString } from "../native/c_string.ts";
import { loadSndfile, SF, type SoundInfo } from "./library.ts";

/** What libsndfile learns from opening a file. */
export interface SoundHeader {
  sampleRate: number;
  channels: number;
  /** The length that the header declares, which may be wrong. Null when unknown. */
  frames: number | null;
  /** An `SF` container and encoding, or-ed together. */
  format: number;
  title: string | null;
  artist: string | null;
  /** The first sampler loop, in frames. The end is exclusive. */
  loop: { start: number; end: number } | null;
}

function readLoop(file: Deno.PointerObject): SoundHeader["loop"] {
  // SF_INSTRUMENT: three words of pitch data, a count, then sixteen of { mode, start, end, count }.
  const instrument = new Uint32Array(4 + 16 * 4);
  const found = loadSndfile().symbols
    .sf_command(file, SF.GET_INSTRUMENT, instrument, instrument.byteLength);
  const [count = 0, mode, start = 0, end = 0] = instrument.subarray(3);
  return found && count > 0 && mode !== SF.LOOP_NONE ? { start, end } : null;
}

/**
 * Describes a file that has just been opened. The channel map is left unread: for an AIFF whose
 * layout precedes its format, libsndfile 1.2 copies it from beyond its allocation.
 */
export function readHeader(file: Deno.PointerObject, info: SoundInfo): SoundHeader {
  const sf = loadSndfile().symbols;
  if ((info.fields[2]! & SF.SUBMASK) === SF.OPUS) {
    // Opus is always coded at 48 kHz, whatever rate the header says it was made from.
    sf.sf_command(file, SF.SET_ORIGINAL_SAMPLERATE, Int32Array.of(48000), 4);
    sf.sf_command(file, SF.GET_CURRENT_SF_INFO, info.bytes, info.bytes.byteLength);
  }
  const [sampleRate = 0, channels = 0, format = 0] = info.fields;
  const frames = Number(info.frames[0]);
  return {
    sampleRate,
    channels,
    frames: Number.isSafeInteger(frames) && frames >= 0 ? frames : null,
    format,
    title: fromCString(sf.sf_get_string(file, SF.STR_TITLE)),
    artist: fromCString(sf.sf_get_string(file, SF.STR_ARTIST)),
    loop: readLoop(file),
  };
}

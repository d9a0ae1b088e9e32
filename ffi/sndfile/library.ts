import { fromCString, toCString } from "../native/c_string.ts";
import { type Library, type LibrarySpec, loadLibrary } from "../native/library.ts";

const WINDOWS = Deno.build.os === "windows";

// A name ending in `Async` is the same C function, called off the JavaScript thread.
const SYMBOLS = {
  // const char *sf_version_string(void)
  sf_version_string: { parameters: [], result: "pointer" },
  // SNDFILE *sf_open(const char *path, int mode, SF_INFO *info); the path is wide on Windows
  sf_openAsync: {
    name: WINDOWS ? "sf_wchar_open" : "sf_open",
    parameters: ["buffer", "i32", "buffer"],
    result: "pointer",
    nonblocking: true,
  },
  // SNDFILE *sf_open_virtual(SF_VIRTUAL_IO *io, int mode, SF_INFO *info, void *user)
  sf_open_virtual: { parameters: ["buffer", "i32", "buffer", "pointer"], result: "pointer" },
  // int sf_close(SNDFILE *file)
  sf_close: { parameters: ["pointer"], result: "i32" },
  // int sf_error(SNDFILE *file), const char *sf_strerror(SNDFILE *file)
  sf_error: { parameters: ["pointer"], result: "i32" },
  sf_strerror: { parameters: ["pointer"], result: "pointer" },
  // int sf_command(SNDFILE *file, int command, void *data, int size)
  sf_command: { parameters: ["pointer", "i32", "buffer", "i32"], result: "i32" },
  // const char *sf_get_string(SNDFILE *file, int kind)
  sf_get_string: { parameters: ["pointer", "i32"], result: "pointer" },
  // sf_count_t sf_readf_float(SNDFILE *file, float *samples, sf_count_t frames), and to write
  sf_readf_float: { parameters: ["pointer", "buffer", "i64"], result: "i64" },
  sf_readf_floatAsync: {
    name: "sf_readf_float",
    parameters: ["pointer", "buffer", "i64"],
    result: "i64",
    nonblocking: true,
  },
  sf_writef_float: { parameters: ["pointer", "buffer", "i64"], result: "i64" },
  sf_writef_floatAsync: {
    name: "sf_writef_float",
    parameters: ["pointer", "buffer", "i64"],
    result: "i64",
    nonblocking: true,
  },
  // sf_count_t sf_seek(SNDFILE *file, sf_count_t frames, int whence)
  sf_seek: { parameters: ["pointer", "i64", "i32"], result: "i64" },
  sf_seekAsync: {
    name: "sf_seek",
    parameters: ["pointer", "i64", "i32"],
    result: "i64",
    nonblocking: true,
  },
} as const;

export const SNDFILE: LibrarySpec = {
  title: "libsndfile",
  variable: "SONAL_SNDFILE_PATH",
  files: {
    linux: ["libsndfile.so.1", "libsndfile.so"],
    darwin: ["libsndfile.1.dylib"],
    windows: ["sndfile.dll", "libsndfile-1.dll"],
  },
  packages: {
    apt: "libsndfile1",
    dnf: "libsndfile",
    pacman: "libsndfile",
    brew: "libsndfile",
    windows: "Download it from https://libsndfile.github.io/libsndfile and put sndfile.dll in a " +
      "folder on PATH.",
  },
};

/** The `SF_` constants of sndfile.h, without their prefix. */
export const SF = {
  READ: 0x10,
  WRITE: 0x20,
  FLAC: 0x17_0000,
  OGG: 0x20_0000,
  MPEG: 0x23_0000,
  SUBMASK: 0xffff,
  PCM_16: 0x02,
  PCM_24: 0x03,
  IMA_ADPCM: 0x12,
  VORBIS: 0x60,
  OPUS: 0x64,
  MPEG_LAYER_I: 0x80,
  MPEG_LAYER_III: 0x82,
  STR_TITLE: 1,
  STR_ARTIST: 4,
  GET_CURRENT_SF_INFO: 0x1002,
  SET_CLIPPING: 0x10c0,
  GET_INSTRUMENT: 0x10d0,
  SET_COMPRESSION_LEVEL: 0x1301,
  SET_ORIGINAL_SAMPLERATE: 0x1500,
  LOOP_NONE: 800,
} as const;

/** libsndfile refused a file, or failed while working on it. */
export class SndfileError extends Error {
  /** The name of this class. */
  override name = "SndfileError";
}

let library: Library<typeof SYMBOLS> | undefined;

/** Loads libsndfile on first use. */
export function loadSndfile(): Library<typeof SYMBOLS> {
  return library ??= loadLibrary(SNDFILE, SYMBOLS);
}

/** The version of libsndfile, such as "1.2.0". */
export function sndfileVersion(): string {
  return fromCString(loadSndfile().symbols.sf_version_string())!.replace("libsndfile-", "");
}

/** Why the last call on `file` failed; null stands for the last attempt to open one. */
export function lastError(file: Deno.PointerValue): string {
  const message = fromCString(loadSndfile().symbols.sf_strerror(file)) ?? "unknown error";
  // libsndfile keeps the error of the last open in one global, which an open on another thread may
  // have cleared.
  return message.replace(/^No Error/, "libsndfile gave no reason").replace(
    /^(System e|E)rror : /,
    "",
  ).replace(/\.\s*$/, "");
}

/** The C struct `SF_INFO`. */
export class SoundInfo {
  readonly bytes = new ArrayBuffer(32);
  readonly frames = new BigInt64Array(this.bytes, 0, 1);
  /** The sample rate, channels, format, sections and seekable fields, in that order. */
  readonly fields = new Int32Array(this.bytes, 8, 5);
}

/** Opens a path off the JavaScript thread. Gives null on failure. */
export function openPath(path: string, mode: number, info: SoundInfo): Promise<Deno.PointerValue> {
  const sf = loadSndfile().symbols;
  // To libsndfile, "-" is standard input.
  const plain = path === "-" ? "./-" : path;
  const cPath = toCString(plain);
  if (!WINDOWS) return sf.sf_openAsync(cPath, mode, info.bytes);
  const wide = Uint16Array.from((plain + "\0").split(""), (unit) => unit.charCodeAt(0));
  return sf.sf_openAsync(wide, mode, info.bytes);
}

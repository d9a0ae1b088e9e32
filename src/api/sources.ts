/** A file, or a download. */
export interface AssetSource {
  /** Names this kind of source. */
  kind: "asset";
  /** A path, a `file:` or `http(s):` URL, or a name given to `register_asset`. */
  asset_ref: string;
}

/** An encoded file that is already in memory. */
export interface MemorySource {
  /** Names this kind of source. */
  kind: "memory";
  /** The file's bytes. They are copied, so they can be reused at once. */
  data: Uint8Array | ArrayBuffer;
}

/** An encoded file that arrives in order, as from a pipe. */
export interface StreamSource {
  /** Names this kind of source. */
  kind: "stream";
  /** Read only as fast as it plays, and cancelled when the playback ends. */
  stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** Samples that the caller makes. */
export interface PcmStreamSource {
  /** Names this kind of source. */
  kind: "pcm";
  /** Interleaved. Read only as fast as it plays, and cancelled when the playback ends. */
  stream: ReadableStream<Float32Array> | AsyncIterable<Float32Array>;
  /** Frames per second. */
  sample_rate: number;
  /** 1 to 8, in WAV's order. */
  channels: number;
}

/** Samples that the caller has in hand. They loop and seek like a file. */
export interface SamplesSource {
  /** Names this kind of source. */
  kind: "samples";
  /** Interleaved. They are copied, so the array can be reused at once. */
  data: Float32Array;
  /** Frames per second. */
  sample_rate: number;
  /** 1 to 8, in WAV's order. */
  channels: number;
}

/** An input, such as a microphone, played live. */
export interface CaptureSource {
  /** Names this kind of source. */
  kind: "capture";
  /**
   * From `get_inputs`. Default: the system's. Only on Linux, with PulseAudio or PipeWire, an id from
   * `get_devices` gives what that output plays.
   */
  device_id?: string | undefined;
}

/** What to record, and in which form. */
export interface CaptureOptions {
  /**
   * From `get_inputs`. Default: the system's. Only on Linux, with PulseAudio or PipeWire, an id from
   * `get_devices` gives what that output plays.
   */
  device_id?: string | undefined;
  /** From 8000 to 192000. Default 48000. */
  sample_rate?: number | undefined;
  /** 1, 2, 4, 6 or 8. Default 2. */
  channels?: number | undefined;
}

/** What every kind of speech has. */
export interface SpeechSettings {
  /** Names this kind of source. */
  kind: "synthesis";
  /** The only one, and the default. */
  engine?: "kokoro" | undefined;
  /** An id from `list_voices`. Default `"af_heart"`. */
  voice?: string | undefined;
  /** From 0.5 to 2. Default 1. The pitch stays the same. */
  speed?: number | undefined;
  /** How to say some words, such as `{ nginx: "engine x" }`. These come before the user's file of them. */
  pronunciations?: Record<string, string> | undefined;
}

/** Text to speak. */
export interface SynthesisSource extends SpeechSettings {
  /** Plain or Markdown, in the voice's language. */
  text: string;
}

/** Text to speak as it arrives, as from a language model. */
export interface SynthesisStreamSource extends SpeechSettings {
  /** It may be cut anywhere. Read only as fast as it is spoken. */
  stream: ReadableStream<string> | AsyncIterable<string>;
}

/** An endless sound that is made as it plays. */
export interface GeneratorSource {
  /** Names this kind of source. */
  kind: "generator";
  /** An id from `list_sounds`, or `"binaural"`. */
  sound: string;
  /** A whole number. The same seed gives the same sound. Default: a new one each time. */
  seed?: number | undefined;
  /** For `"binaural"`: the pitch midway between the ears, from 40 to 1500. Default 200. */
  carrier_hz?: number | undefined;
  /** For `"binaural"`: how much higher the right ear is than the left, from 0.1 to 40. Default 6. */
  beat_hz?: number | undefined;
}

/** One ambient sound. */
export interface SoundInfo {
  /** What names it in a source or a mix. */
  id: string;
  /** For people. */
  name: string;
  /** The group that it is listed in. */
  category: string;
  /** For a recording from a pack: who made it, and its licence. */
  credit?: string | undefined;
  /** Present if it is a recording that is spliced, and not looped. */
  endless?: true | undefined;
}

/** A station that has several addresses. One address, or a link to a playlist, is just an asset. */
export interface StationSource {
  /** Names this kind of source. */
  kind: "station";
  /** `http(s):` URLs, tried in order. When one fails or drops for good, the next takes over. */
  urls: readonly string[];
}

/** Something to play. */
export type Source =
  | AssetSource
  | GeneratorSource
  | SynthesisSource
  | SynthesisStreamSource
  | MemorySource
  | StreamSource
  | PcmStreamSource
  | SamplesSource
  | StationSource
  | CaptureSource;

/** A source, or the path, URL or registered name of an asset. */
export type Playable = Source | string | URL;

/**
 * The source by which the engine names a loaded sound to its backend.
 * @ignore
 */
export interface LoadedSource {
  /** Names this kind of source. */
  kind: "loaded";
  /** The id under which it was loaded. */
  sound_id: string;
}

/** A sound as it is held once loaded. */
export interface SoundFormat {
  /** Its length, which may have a fraction. */
  readonly duration_ms: number;
  /** Frames per second. */
  readonly sample_rate: number;
  /** 1 or 2, or for a sound with more, as many as the backend's layout has. */
  readonly channels: number;
}

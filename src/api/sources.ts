import type { Steal } from "./steal.ts";

/** A source that is a file or a download. */
export interface AssetSource {
  /** The tag that tells this kind of source from the others. */
  kind: "asset";
  /** A path, a `file:` or `http(s):` URL, or a name given to `register_asset`. */
  asset_ref: string;
}

/** An encoded file that is already in memory. */
export interface MemorySource {
  /** The tag that tells this kind of source from the others. */
  kind: "memory";
  /** The file's bytes. They are copied, so they can be reused at once. */
  data: Uint8Array | ArrayBuffer;
}

/** An encoded file that arrives in order, as from a pipe. */
export interface StreamSource {
  /** The tag that tells this kind of source from the others. */
  kind: "stream";
  /**
   * The file's bytes. They are read only as fast as they play, and the stream is cancelled when the
   * playback ends.
   */
  stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** A stream of samples that the caller makes. */
export interface PcmStreamSource {
  /** The tag that tells this kind of source from the others. */
  kind: "pcm";
  /**
   * The interleaved samples. They are read only as fast as they play, and the stream is cancelled
   * when the playback ends.
   */
  stream: ReadableStream<Float32Array> | AsyncIterable<Float32Array>;
  /** The sample rate, in frames per second. */
  sample_rate: number;
  /** The number of channels, from 1 to 8, in WAV's order. */
  channels: number;
}

/** An array of samples, which loops and seeks like a file. */
export interface SamplesSource {
  /** The tag that tells this kind of source from the others. */
  kind: "samples";
  /** The interleaved samples. They are copied, so the array can be reused at once. */
  data: Float32Array;
  /** The sample rate, in frames per second. */
  sample_rate: number;
  /** The number of channels, from 1 to 8, in WAV's order. */
  channels: number;
}

/** An input, such as a microphone, played live. */
export interface CaptureSource {
  /** The tag that tells this kind of source from the others. */
  kind: "capture";
  /**
   * The input's id, from `get_inputs`. Default: the system's input. On Linux with PulseAudio or
   * PipeWire, an id from `get_devices` gives what that output plays.
   */
  device_id?: string | undefined;
}

/** The input to record, and the format of its samples. */
export interface CaptureOptions {
  /**
   * The input's id, from `get_inputs`. Default: the system's input. On Linux with PulseAudio or
   * PipeWire, an id from `get_devices` gives what that output plays.
   */
  device_id?: string | undefined;
  /** The sample rate, from 8000 to 192000. Default 48000. */
  sample_rate?: number | undefined;
  /** The number of channels: 1, 2, 4, 6 or 8. Default 2. */
  channels?: number | undefined;
}

/** The settings that both kinds of speech source share. */
export interface SpeechSettings {
  /** The tag that tells this kind of source from the others. */
  kind: "synthesis";
  /** The speech engine. Kokoro is the only one, and the default. */
  engine?: "kokoro" | undefined;
  /** The voice's id, from `list_voices`. Default `"af_heart"`. */
  voice?: string | undefined;
  /** The speed of the speech, from 0.5 to 2. Default 1. The pitch stays the same. */
  speed?: number | undefined;
  /** How to say some words, as in `{ nginx: "engine x" }`. These override the user's file. */
  pronunciations?: Record<string, string> | undefined;
}

/** Text to speak. */
export interface SynthesisSource extends SpeechSettings {
  /** The text, plain or Markdown, in the voice's language. */
  text: string;
}

/** Text to speak as it arrives, as from a language model. */
export interface SynthesisStreamSource extends SpeechSettings {
  /** The text, in pieces that may be cut anywhere. It is read only as fast as it is spoken. */
  stream: ReadableStream<string> | AsyncIterable<string>;
}

/** An endless sound that is made as it plays. */
export interface GeneratorSource {
  /** The tag that tells this kind of source from the others. */
  kind: "generator";
  /** The sound's id, from `list_sounds`, or `"binaural"`. */
  sound: string;
  /** The random seed, a whole number. The same seed gives the same sound. Default: a new one. */
  seed?: number | undefined;
  /** For `"binaural"`: the pitch midway between the ears, from 40 to 1500. Default 200. */
  carrier_hz?: number | undefined;
  /** For `"binaural"`: how much higher the right ear is than the left, from 0.1 to 40. Default 6. */
  beat_hz?: number | undefined;
}

/** An endless tone. It has only the harmonics up to 20 kHz, so it is free of aliasing. */
export interface OscillatorSource {
  /** The tag that tells this kind of source from the others. */
  kind: "oscillator";
  /** The shape of the wave, whose peak is at most 1. Default `"sine"`. */
  wave?: "sine" | "triangle" | "square" | "saw" | undefined;
  /** The frequency, from 10 to 20000. */
  hz: number;
}

/** The description of an ambient sound, from `list_sounds`. */
export interface SoundInfo {
  /** The id that names the sound in a source or a mix. */
  id: string;
  /** The sound's name, for showing to people. */
  name: string;
  /** The group that the sound is listed in. */
  category: string;
  /** The author and the licence, if the sound is a recording from a pack. */
  credit?: string | undefined;
  /** Present if the sound is a recording that is spliced instead of looped. */
  endless?: true | undefined;
}

/** A station that has several addresses. One address, or a link to a playlist, is just an asset. */
export interface StationSource {
  /** The tag that tells this kind of source from the others. */
  kind: "station";
  /** The `http(s):` URLs, tried in order. When one fails or drops for good, the next takes over. */
  urls: readonly string[];
}

/** Any of the kinds of source that an engine can play. */
export type Source =
  | AssetSource
  | GeneratorSource
  | OscillatorSource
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
  /** The tag that tells this kind of source from the others. */
  kind: "loaded";
  /** The id under which the sound was loaded. */
  sound_id: string;
  /** The limit on playbacks at once. The variants of one `Sound` share a group. */
  limit?: { group: string; max_voices: number; steal: Steal } | undefined;
}

/** The length and format of a loaded sound. */
export interface SoundFormat {
  /** The sound's length, which may have a fraction. */
  readonly duration_ms: number;
  /** The sample rate, in frames per second. */
  readonly sample_rate: number;
  /** The number of channels: 1 or 2, or that of the backend's layout for a sound with more. */
  readonly channels: number;
}

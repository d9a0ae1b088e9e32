import type { EndReason } from "../../src/api/playback.ts";
import type { DownloadProgress } from "../../src/api/speech.ts";

export interface SpeechSettings {
  voice?: string | undefined;
  speed?: number | undefined;
  pronunciations?: Record<string, string> | undefined;
  volume?: number | undefined;
}

/** A sentence, and where it begins in its text. */
export interface Sentence {
  text: string;
  offset: number;
}

export interface SpeechListener {
  /** Called as each sentence begins to be heard. */
  heard(sentence: Sentence): void;
  warn(message: string): void;
  download(progress: DownloadProgress): void;
}

export interface Speech {
  words: string | AsyncIterable<string>;
  settings: SpeechSettings;
  listener: SpeechListener;
  /** Aborting this signal stops the speech. */
  signal: AbortSignal;
}

/** Whatever `sonal say` speaks through: an engine of its own, or a running server. */
export interface Voice {
  /** Resolves once the speech is over. */
  speak(speech: Speech): Promise<EndReason>;
}

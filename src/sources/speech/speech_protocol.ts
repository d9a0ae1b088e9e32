import type { DownloadProgress } from "../../api/speech.ts";

/** The sound of a piece of text. */
export interface Piece {
  samples: Float32Array;
  /** The seconds of work that each second of it took, or null if the model has not run yet. */
  work: number | null;
}

/** The calls that the speech worker answers, one at a time. */
export interface SpeechWorkerApi {
  /**
   * Downloads whatever is missing and loads the model. Returns the milliseconds that loading took.
   */
  load(networkTimeoutMs: number): Promise<number>;
  speak(text: string, voice: string, speed: number): Promise<Piece>;
  /** Frees the model's memory, which ending the thread would not do. */
  unload(): Promise<void>;
}

export interface SpeechParentApi {
  progress(progress: DownloadProgress): void;
}

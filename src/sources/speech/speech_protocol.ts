import type { DownloadProgress } from "../../api/speech.ts";

/** The calls that the speech worker answers, one at a time. */
export interface SpeechWorkerApi {
  /**
   * Downloads whatever is missing and loads the model. Returns the milliseconds that loading took.
   */
  load(networkTimeoutMs: number): Promise<number>;
  speak(text: string, voice: string, speed: number): Promise<Float32Array>;
  /** Frees the model's memory, which ending the thread would not do. */
  unload(): Promise<void>;
}

export interface SpeechParentApi {
  progress(progress: DownloadProgress): void;
}

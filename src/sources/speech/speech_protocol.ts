import type { DownloadProgress } from "../../api/speech.ts";

/** What the speech worker does. It is given one call at a time. */
export interface SpeechWorkerApi {
  /** Fetches what is missing and loads the model. Gives the milliseconds that loading took. */
  load(networkTimeoutMs: number): Promise<number>;
  speak(text: string, voice: string, speed: number): Promise<Float32Array>;
  /** Frees the model, which ending the thread would not. */
  unload(): Promise<void>;
}

export interface SpeechParentApi {
  progress(progress: DownloadProgress): void;
}

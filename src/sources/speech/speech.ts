import type { BackendEvent } from "../../api/backend.ts";
import { toEngineError } from "../../api/error.ts";
import type { SynthesisSource, SynthesisStreamSource } from "../../api/sources.ts";
import type { AssetReport, ModelLoad, ModelStatus } from "../../api/speech.ts";
import { pullFrom } from "../../support/threads/puller.ts";
import { type OpenContext, type PcmSource, seekByRestarting } from "../decode/pcm_source.ts";
import { validateAssets } from "./assets.ts";
import { espeak } from "./espeak_ng.ts";
import { findModel } from "./model/files.ts";
import { SAMPLE_RATE } from "./model/samples.ts";
import { PhraseCache } from "./phrase_cache.ts";
import { respeller } from "./pronunciations.ts";
import { Speaker } from "./speaker.ts";
import { compileRules } from "./text/english/in_words.ts";
import { piecesOf } from "./text/pieces.ts";
import { hasOtherScript, type Reading } from "./text/spoken_form.ts";
import { Utterance } from "./utterance.ts";
import { checkVoice, isEnglish, languageOf } from "./voices.ts";

/**
 * The slack of an utterance that is queued behind another playback, so that it is served after any
 * that is being heard.
 */
const QUEUED_SLACK_SECONDS = 1000;

/** The playback that wants some speech. */
export interface SpeechRequest extends OpenContext {
  playback_id: string;
  loops: boolean;
  /** Whether the playback is waiting for another playback to end. */
  queued(): boolean;
}

/** A runtime's speech: its model, and the events of each utterance. */
export class Speech {
  readonly #speaker: Speaker;
  readonly #phrases = new PhraseCache();
  #rulesCompiled: Promise<void> | undefined;
  #opened = 0;

  constructor(networkTimeoutMs: number, readonly emit: (event: BackendEvent) => void) {
    this.#speaker = new Speaker(
      networkTimeoutMs,
      (data) => emit({ event: "download_progress", data }),
    );
  }

  async preload(): Promise<ModelLoad> {
    return { loaded: true, load_time_ms: await this.#load() };
  }

  async status(): Promise<ModelStatus> {
    const { loadTimeMs, inferences } = this.#speaker;
    const path = await findModel().then(({ path }) => path, () => null);
    return {
      loaded: loadTimeMs !== null,
      path,
      load_time_ms: loadTimeMs,
      inference_count: inferences,
    };
  }

  validate(): Promise<AssetReport> {
    return validateAssets(this.#speaker.loadTimeMs !== null);
  }

  /**
   * Opens a speech source. This waits for the model, so that a missing model fails the play, but
   * not for any text to be synthesised.
   */
  async open(
    source: SynthesisSource | SynthesisStreamSource,
    request: SpeechRequest,
  ): Promise<PcmSource> {
    const { playback_id } = request;
    const voice = checkVoice(source.voice);
    const reading = {
      language: languageOf(voice),
      respell: await respeller(source.pronunciations, request.warn),
    };
    try {
      // espeak-ng is checked first, so that its absence is not reported only after a long download.
      if (!isEnglish(voice)) await espeak("", reading.language);
      await this.#load(request.signal);
    } catch (error) {
      if (!request.signal.aborted) this.#fail(playback_id, error);
      throw error;
    }
    this.emit({ event: "synthesis_started", data: { playback_id, engine: "kokoro", voice } });
    const first = this.#utter(source, voice, reading, request, true);
    if (!request.loops || "stream" in source) return first;
    return seekByRestarting(
      first,
      () => Promise.resolve(this.#utter(source, voice, reading, request, false)),
    );
  }

  dispose(): Promise<void> {
    return this.#speaker.dispose();
  }

  /** Loads the model, and meanwhile compiles the rules for reading text. */
  #load(signal?: AbortSignal): Promise<number> {
    const loaded = this.#speaker.load(signal), compiled = this.#rulesCompiled ??= compileRules();
    return loaded.finally(() => compiled);
  }

  #utter(
    source: SynthesisSource | SynthesisStreamSource,
    voice: string,
    reading: Reading,
    { playback_id, warn, queued }: SpeechRequest,
    isFirstPass: boolean,
  ): Utterance {
    const { speed = 1 } = source;
    // The engine has turned a stream's strings into UTF-8, which can cross a thread as any bytes do.
    const input = "stream" in source ? pullFrom(source.stream as ReadableStream) : source.text;
    const order = ++this.#opened;
    let inferenceMs = 0;
    return new Utterance({
      pieces: piecesOf(input, reading),
      speed,
      speak: (text, signal, secondsInHand) => {
        if (hasOtherScript(text, reading.language)) {
          warn(
            `The voice ${voice} reads ${reading.language}, so letters of other scripts are spelled out or described.`,
          );
        }
        const slack = (): number => queued() ? QUEUED_SLACK_SECONDS + order : secondsInHand();
        return this.#phrases.get(text, voice, speed, async () => {
          const spoken = await this.#speaker.speak({ text, voice, speed, signal, slack });
          inferenceMs += spoken.inferenceMs;
          return spoken.samples;
        });
      },
      completed: (frames) => {
        const duration_ms = Math.round(1000 * frames / SAMPLE_RATE);
        const data = { playback_id, duration_ms, inference_ms: Math.round(inferenceMs) };
        if (isFirstPass) this.emit({ event: "synthesis_completed", data });
      },
      failed: (error) => this.#fail(playback_id, error),
      closed: () => typeof input === "string" || input.cancel(),
    });
  }

  #fail(playback_id: string, error: unknown): void {
    const { code, message } = toEngineError(error, "invalid_source").sonic;
    this.emit({ event: "synthesis_failed", data: { playback_id, code, message } });
  }
}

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
import { Pacer } from "./pacer.ts";
import { PhraseCache } from "./phrase_cache.ts";
import { respeller } from "./pronunciations.ts";
import { Speaker } from "./speaker.ts";
import { compileRules } from "./text/english/in_words.ts";
import { foreignRules } from "./text/foreign/in_words.ts";
import { piecesOf } from "./text/pieces.ts";
import { Splitter } from "./text/splitter.ts";
import { foreign, hasOtherScript, type Reading } from "./text/spoken_form.ts";
import { Utterance } from "./utterance.ts";
import { checkVoice, languageOf } from "./voices.ts";

/**
 * The slack of an utterance that is queued behind another playback, so that it is served after any
 * that is being heard.
 */
const QUEUED_SLACK_SECONDS = 1000;
/** The slack of speech that is being loaded, which so gives way to any that may soon run out. */
const LOADING_SLACK_SECONDS = 15;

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
  /** The compiling of the rules for reading text, by language. English is under null. */
  readonly #rules = new Map<string | null, Promise<void>>();
  #hasLoaded = false;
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
      const other = foreign(reading.language);
      if (other) await espeak("", other).then(() => this.#compile(other));
      // A model that has been unloaded comes back when a piece needs it, which a cached one does not.
      if (!this.#hasLoaded) await this.#load(request.signal);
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
  async #load(signal?: AbortSignal): Promise<number> {
    const loaded = this.#speaker.load(signal), compiled = this.#compile(null);
    const ms = await loaded.finally(() => compiled);
    this.#hasLoaded = true;
    return ms;
  }

  #compile(language: ReturnType<typeof foreign>): Promise<void> {
    if (!this.#rules.has(language)) {
      this.#rules.set(language, compileRules(language ? foreignRules(language) : undefined));
    }
    return this.#rules.get(language)!;
  }

  #utter(
    source: SynthesisSource | SynthesisStreamSource,
    voice: string,
    reading: Reading,
    { playback_id, warn, queued, listening }: SpeechRequest,
    isFirstPass: boolean,
  ): Utterance {
    const { speed = 1 } = source;
    // The engine has turned a stream's strings into UTF-8, which can cross a thread as any bytes do.
    const input = "stream" in source ? pullFrom(source.stream as ReadableStream) : source.text;
    const order = ++this.#opened;
    let inferenceMs = 0;
    // An offline playback is not paced by the clock, so that it sounds the same on any machine.
    const pacer = listening?.realTime
      ? new Pacer(speed, () => utterance?.unreadSeconds ?? 0)
      : null;
    const splitter = new Splitter(reading, listening ? pacer ?? undefined : "unhurried");
    const slack = (): number =>
      queued()
        ? QUEUED_SLACK_SECONDS + order
        : listening
        ? utterance!.unreadSeconds
        : LOADING_SLACK_SECONDS;
    let utterance: Utterance | undefined = undefined;
    return utterance = new Utterance({
      pieces: piecesOf(input, reading, splitter),
      speed,
      pacer,
      upcoming: () => splitter.upcoming(),
      reached: ({ written: text, offset }, frame) => {
        const data = {
          playback_id,
          text,
          offset,
          start_ms: Math.round(1000 * frame / SAMPLE_RATE),
        };
        if (isFirstPass) this.emit({ event: "synthesis_sentence", data });
      },
      speak: (text, signal) => {
        if (hasOtherScript(text, reading.language)) {
          warn(
            `The voice ${voice} reads ${reading.language}, so letters of other scripts are spelled out or described.`,
          );
        }
        return this.#phrases.get(text, voice, speed, async () => {
          const spoken = await this.#speaker.speak({ text, voice, speed, signal, slack });
          inferenceMs += spoken.inferenceMs;
          if (spoken.work !== null) pacer?.measure(spoken.work);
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

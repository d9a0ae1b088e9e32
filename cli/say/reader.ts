import { SonicEngineError } from "../../src/api/error.ts";
import type { Script } from "./script.ts";
import type { Sentence, SpeechListener, SpeechSettings, Voice } from "../session/voice.ts";

/** The next sentence is looked for within this many characters. */
const LOOKAHEAD = 5000;
const REMEMBERED_SENTENCES = 1000;

const hasNoWords = (error: unknown): boolean =>
  error instanceof SonicEngineError && /nothing to say/.test(error.message);

/**
 * Reads a script aloud, and keeps its place. Speech cannot seek, so a pause or a skip stops it, and
 * it begins again at a sentence. A pause thereby also lets other speech have its turn.
 */
export class Reader {
  /** The sentence that is being heard, or that was last. */
  sentence: Sentence | null = null;
  /** Where the reading would begin again. */
  position = 0;
  #earlier: number[] = [];
  #pause: PromiseWithResolvers<void> | null = null;
  #speaking = new AbortController();

  constructor(
    readonly script: Script,
    readonly settings: SpeechSettings,
    readonly listener: Omit<SpeechListener, "heard">,
  ) {}

  get isPaused(): boolean {
    return this.#pause !== null;
  }

  /** Reads on from the place that it has reached, to the end or until something else stops it. */
  async read(voice: Voice): Promise<void> {
    const { script, settings } = this;
    let silence: unknown;
    do {
      await this.#pause?.promise;
      const { signal } = this.#speaking = new AbortController(), from = this.position;
      let reached = from;
      const words = script.from(from, (position) => reached = position, true);
      const heard = ({ text, offset }: Sentence): void => {
        if (!signal.aborted) this.#note({ text, offset: from + offset });
      };
      const listener = { ...this.listener, heard };
      const reason = await voice.speak({ words, settings, listener, signal }).catch((error) => {
        if (hasNoWords(error)) silence = error;
        else if (!signal.aborted) throw error;
        return "completed";
      });
      if (signal.aborted) continue;
      if (reason !== "completed") return;
      script.forget(this.position = reached);
    } while (await script.hasMore(this.position));
    if (silence && !this.sentence) throw silence;
  }

  togglePause(): void {
    this.#pause?.resolve();
    this.#pause = this.#pause ? null : Promise.withResolvers();
    if (this.#pause) this.#speaking.abort();
  }

  async next(): Promise<void> {
    const [, second] = await this.#sentencesAt(this.position);
    this.#earlier.push(this.position);
    await this.#moveTo(second?.offset ?? Math.min(this.script.end, this.position + LOOKAHEAD));
  }

  previous(): Promise<void> {
    return this.#moveTo(this.#earlier.pop() ?? this.position);
  }

  #note(sentence: Sentence): void {
    if (sentence.offset > this.position && this.sentence) {
      this.#earlier = [...this.#earlier.slice(1 - REMEMBERED_SENTENCES), this.position];
    }
    this.sentence = sentence;
    this.script.forget(this.position = sentence.offset);
  }

  async #moveTo(position: number): Promise<void> {
    this.sentence = (await this.#sentencesAt(position))[0] ?? this.sentence;
    this.position = position;
    this.#speaking.abort();
  }

  /** Finds the first two sentences from a position on. */
  async #sentencesAt(position: number): Promise<Sentence[]> {
    const [{ Sentences }, { checkVoice, languageOf }] = await Promise.all([
      import("../../src/sources/speech/text/sentences.ts"),
      import("../../src/sources/speech/voices.ts"),
    ]);
    const sentences = new Sentences({ language: languageOf(checkVoice(this.settings.voice)) });
    sentences.push(this.script.slice(position, LOOKAHEAD));
    const found: Sentence[] = [];
    for (let next; found.length < 2 && (next = sentences.next(true));) {
      for (const { written, offset } of next.starts) {
        found.push({ text: written, offset: position + offset });
      }
    }
    return found;
  }
}

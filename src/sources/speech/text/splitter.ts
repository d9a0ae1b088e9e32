import { failure, type SonicEngineError } from "../../../api/error.ts";
import { LIMITS } from "../../../api/limits.ts";
import {
  type Break,
  PAUSE_SECONDS,
  Sentences,
  type Stretch,
  wholeCharacters,
} from "./sentences.ts";
import { ENGLISH, hasWords, type Reading } from "./spoken_form.ts";

/** The first piece of a long text has about this many characters, so that speech starts soon. */
const FIRST_LENGTH = 24;
/** A text of one sentence, up to this length, is cut only at its commas. */
const LONE_LENGTH = 120;
// The model's speed on a two-core machine: the characters in a second of speech, the work for that
// second, and the silence that each piece also costs. Each piece is as long as can be made while
// the earlier ones play.
const CHARACTERS_PER_SECOND = 18, WORK_PER_SECOND = 0.52, SILENCE_SECONDS = 0.75;
/**
 * The most characters in a piece. The model hurries through longer ones, and stopping cannot
 * interrupt a piece.
 */
export const MAX_PIECE = 300;
/** A piece much shorter than this is spoken without the intonation of its sentence. */
const MIN_CUT = 10;
/**
 * A piece shorter than this takes as long to make as to play, so the pieces after it could never
 * grow.
 */
const MIN_THAT_GAINS = 20;

const CLAUSE_END = /[,;:.!?…।]["”')]* | ?— ?| (?=\()/g;
const PHRASE_START =
  / (?=(?:and|but|or|so|because|while|when|where|which|who|that|if|although|until|after|before|with|without|from|into|for|as|to|in|on|at|by|under|over|across|through|during|about|between|than) )/g;

/**
 * Matches a space where a cut is harmless: one that does not follow a short function word or a
 * number word.
 */
const WORD_END =
  /(?<!\b(?:[a-z]{1,2}|the|and|for|his|her|its|our|your|their|with|from|zero|one|two|three|four|five|six|seven|eight|nine|ten|\w+teen|\w+ty|hundred|thousand|point)) (?=.{10})/gi;

/** The end of the last match of `pattern` that ends between `min` and `limit`. */
function lastEnd(
  text: string,
  pattern: RegExp,
  limit: number,
  min = MIN_CUT,
): number | undefined {
  return [...text.slice(0, limit + 2 * MIN_CUT).matchAll(pattern)]
    .map((match) => match.index + match[0].length)
    .findLast((end) => end >= min && end <= limit && end < text.length);
}

/** Where to cut a sentence that is longer than `wanted`, or null if it is better left whole. */
export function cutPoint(
  text: string,
  wanted: number,
  max: number,
  min = MIN_CUT,
): [number, Break] | null {
  const clause = lastEnd(text, CLAUSE_END, wanted + 1);
  if (clause) return [clause, "clause"];
  if (text.length <= max) return null;
  const phrase = lastEnd(text, PHRASE_START, wanted + 1, Math.max(min, wanted / 2));
  const late = phrase ? undefined : lastEnd(text, CLAUSE_END, max);
  if (late) return [late, "clause"];
  const space = phrase ?? lastEnd(text, PHRASE_START, max, Math.max(min, max / 2)) ??
    lastEnd(text, WORD_END, max);
  if (!space && text.length <= Math.min(MAX_PIECE, 1.5 * max)) return null;
  return [space ?? lastEnd(text, / /g, max) ?? wholeCharacters(text, max), "word"];
}

/** Cuts text into the pieces that the model speaks one at a time. */
export class Splitter {
  readonly #sentences: Sentences;
  readonly #ready: Stretch[] = [];
  /**
   * An estimate of the sound that will be buffered when work on the next piece begins. Null before
   * the first piece.
   */
  #secondsInHand: number | null = null;

  constructor(reading: Reading = ENGLISH) {
    this.#sentences = new Sentences(reading);
  }

  get looksFinished(): boolean {
    return this.#sentences.looksFinished;
  }

  push(text: string): void {
    this.#sentences.push(text);
  }

  /**
   * Returns the next piece. Null means that more text is needed, or with `final`, that none is
   * left.
   */
  next(final: boolean): Stretch | null {
    const affordable = ((this.#secondsInHand ?? 0) / WORK_PER_SECOND - SILENCE_SECONDS) *
      CHARACTERS_PER_SECOND;
    const wanted = Math.floor(Math.min(MAX_PIECE - 1, Math.max(FIRST_LENGTH, affordable)));
    for (let piece; (piece = this.#take(wanted, final));) {
      if (!hasWords(piece.text)) continue;
      const seconds = piece.text.length / CHARACTERS_PER_SECOND,
        work = WORK_PER_SECOND * (seconds + SILENCE_SECONDS);
      this.#secondsInHand = Math.max(0, (this.#secondsInHand ?? 0) - work) + seconds +
        PAUSE_SECONDS[piece.ends];
      return piece;
    }
    return null;
  }

  #take(wanted: number, final: boolean): Stretch | null {
    const pull = (): Stretch | null => this.#ready.shift() ?? this.#sentences.next(final);
    let piece = pull();
    if (!piece) return null;
    // Each piece costs the model most of a second of silence, so short sentences are joined into
    // one piece.
    for (let next; piece.ends !== "paragraph" && piece.text.length <= wanted && (next = pull());) {
      if (piece.ends !== "word" && piece.text.length + next.text.length >= wanted) {
        this.#ready.unshift(next);
        break;
      }
      piece = { text: `${piece.text} ${next.text}`, ends: next.ends };
    }
    if (piece.text.length <= wanted) return piece;
    const isLone = this.#secondsInHand === null && this.#isLast(piece, final);
    // A piece may run a little over, rather than leave a last word by itself or cut a long word in
    // two.
    const max = Math.max(
      isLone ? LONE_LENGTH : wanted + MIN_CUT,
      piece.text.slice(MIN_CUT).search(/ |$/) + MIN_CUT + 1,
    );
    const cut = cutPoint(
      piece.text,
      isLone ? Math.max(wanted, piece.text.length / 2) : wanted,
      Math.min(MAX_PIECE, max),
      this.#secondsInHand === null ? MIN_CUT : MIN_THAT_GAINS,
    );
    if (!cut) return piece;
    this.#ready.unshift({ text: piece.text.slice(cut[0]), ends: piece.ends });
    return { text: piece.text.slice(0, cut[0]).trimEnd(), ends: cut[1] };
  }

  #isLast(piece: Stretch, final: boolean): boolean {
    const next = this.#ready.length === 0 && this.#sentences.next(final);
    if (next) this.#ready.push(next);
    return this.#ready.length === 0 && piece.text.length <= LONE_LENGTH;
  }
}

export function nothingToSay(): SonicEngineError {
  return failure("synthesis_validation_failed", "The text has nothing to say: it holds no words.");
}

/** Throws unless `text` can be spoken. */
export function checkText(text: string, limit: number = LIMITS.text_characters): void {
  if (text.length > limit) {
    throw failure(
      "synthesis_validation_failed",
      `The text has ${text.length} characters, and the limit is ${limit}.`,
    );
  }
  const splitter = new Splitter();
  splitter.push(text);
  if (!splitter.next(true)) throw nothingToSay();
}

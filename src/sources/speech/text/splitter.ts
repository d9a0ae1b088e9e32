import { failure, type SonicEngineError } from "../../../api/error.ts";
import { LIMITS } from "../../../api/limits.ts";
import {
  affordableCharacters,
  CHARACTERS_PER_SECOND,
  isHopeless,
  type Pace,
  SILENCE_SECONDS,
  USUAL_WORK,
} from "./pace.ts";
import { PAUSE, pauseSeconds } from "./pauses.ts";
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
/** The head start takes account of the sentences within this many characters. */
const HORIZON = 1200;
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

function joined(first: Stretch, second: Stretch): Stretch {
  const shift = first.text.length + 1;
  return {
    ...second,
    text: `${first.text} ${second.text}`,
    starts: [
      ...first.starts,
      ...second.starts.map((start) => ({ ...start, at: start.at + shift })),
    ],
  };
}

function parted(whole: Stretch, length: number, ends: Break): [Stretch, Stretch] {
  const early = whole.starts.filter(({ at }) => at < length);
  const late = whole.starts.slice(early.length).map((start) => ({
    ...start,
    at: start.at - length,
  }));
  return [
    { text: whole.text.slice(0, length).trimEnd(), ends, starts: early },
    { ...whole, text: whole.text.slice(length), starts: late },
  ];
}

/** Cuts text into the pieces that the model speaks one at a time, each made while the others play. */
export class Splitter {
  readonly #sentences: Sentences;
  readonly #ready: Stretch[] = [];
  /** How things would stand on a usual machine, which is assumed if no pace is measured. */
  readonly #usual: Pace = { secondsInHand: 0, work: USUAL_WORK, speed: 1 };
  #isFirst = true;
  #isFinal = false;

  /** With "unhurried", nobody is listening yet, and so no sentence is cut to save time. */
  constructor(reading: Reading = ENGLISH, readonly pace?: Pace | "unhurried") {
    this.#sentences = new Sentences(reading);
  }

  get looksFinished(): boolean {
    return this.#sentences.looksFinished;
  }

  push(text: string): void {
    this.#sentences.push(text);
    this.#isFinal = false;
  }

  /**
   * Returns the next piece. Null means that more text is needed, or with `final`, that none is
   * left.
   */
  next(final: boolean): Stretch | null {
    this.#isFinal = final;
    for (let piece; (piece = this.#take());) {
      if (!hasWords(piece.text)) {
        if (piece.pauseSeconds === undefined) continue;
        return { ...piece, text: "" };
      }
      const usual = this.#usual, seconds = piece.text.length / CHARACTERS_PER_SECOND;
      const left = usual.secondsInHand - usual.work * (seconds + SILENCE_SECONDS);
      usual.secondsInHand = Math.max(0, left) + seconds + PAUSE_SECONDS[piece.ends];
      this.#isFirst = false;
      return piece;
    }
    return null;
  }

  /** The lengths of the next sentences, as far as they are known. */
  upcoming(): number[] {
    let known = this.#ready.reduce((sum, { text }) => sum + text.length, 0);
    for (let next; known < HORIZON && (next = this.#sentences.next(this.#isFinal));) {
      this.#ready.push(next);
      known += next.text.length + 1;
    }
    return this.#ready.map(({ text }) => text.length).filter(Boolean);
  }

  #take(): Stretch | null {
    const pace = this.pace ?? this.#usual;
    const affordable = pace === "unhurried" ? Infinity : affordableCharacters(pace);
    const wanted = Math.floor(Math.min(MAX_PIECE - 1, Math.max(FIRST_LENGTH, affordable)));
    const piece = this.#gather(wanted);
    if (!piece || piece.text.length <= wanted) return piece;
    const cut = pace === "unhurried" || isHopeless(pace)
      ? piece.text.length > MAX_PIECE ? cutPoint(piece.text, MAX_PIECE - 1, MAX_PIECE) : null
      : this.#timelyCut(piece, wanted);
    if (!cut) return piece;
    const [head, rest] = parted(piece, ...cut);
    this.#ready.unshift(rest);
    return head;
  }

  /** Each piece costs the model most of a second of silence, so short sentences are joined. */
  #gather(wanted: number): Stretch | null {
    const pull = (): Stretch | null => this.#ready.shift() ?? this.#sentences.next(this.#isFinal);
    const isOpen = ({ text, ends, pauseSeconds }: Stretch): boolean =>
      ends !== "paragraph" && pauseSeconds === undefined && text.length <= wanted;
    let piece = pull();
    for (let next; piece && isOpen(piece) && (next = pull());) {
      if (piece.ends !== "word" && piece.text.length + next.text.length >= wanted) {
        this.#ready.unshift(next);
        break;
      }
      piece = joined(piece, next);
    }
    return piece;
  }

  #timelyCut({ text }: Stretch, wanted: number): [number, Break] | null {
    const isLone = this.#isFirst && text.length <= LONE_LENGTH && this.upcoming().length === 0;
    // A piece may run a little over, rather than leave a last word by itself or cut a long word in
    // two.
    const max = Math.max(
      isLone ? LONE_LENGTH : wanted + MIN_CUT,
      text.slice(MIN_CUT).search(/ |$/) + MIN_CUT + 1,
    );
    return cutPoint(
      text,
      isLone ? Math.max(wanted, text.length / 2) : wanted,
      Math.min(MAX_PIECE, max),
      this.#isFirst ? MIN_CUT : MIN_THAT_GAINS,
    );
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
  for (const pause of text.matchAll(PAUSE)) pauseSeconds(pause);
  const sentences = new Sentences(ENGLISH);
  sentences.push(text);
  for (let next; (next = sentences.next(true));) if (next.text) return;
  throw nothingToSay();
}

import { failure, type SonicEngineError } from "../../../api/error.ts";
import { LIMITS } from "../../../api/limits.ts";
import { type Break, Sentences, type Stretch, wholeCharacters } from "./sentences.ts";
import { hasWords } from "./spoken_form.ts";

/** The first piece is short so that it sounds soon. Each later one may be longer by all that went before. */
const FIRST_LENGTH = 60;
/** The model hurries through longer pieces, and a stop cannot interrupt one. */
export const LONGEST_PIECE = 300;
/** A piece much shorter than this is spoken without the melody of its sentence. */
const SHORTEST_CUT = 12;

const CLAUSE_END = /[,;:.!?…]["”')]* | ?— ?| (?=\()/g;
const PHRASE_START =
  / (?=(?:and|but|or|so|because|while|when|where|which|who|that|if|although|until|after|before|with|without|from|into|for|as|to|in|on|at|by) )/g;

/** The last place, up to `limit`, where `pattern` ends. */
function lastEnd(
  text: string,
  pattern: RegExp,
  limit: number,
  least = SHORTEST_CUT,
): number | undefined {
  return [...text.slice(0, limit + SHORTEST_CUT).matchAll(pattern)]
    .map((match) => match.index + match[0].length)
    .findLast((end) => end >= least && end <= limit && end < text.length);
}

/** Where to cut a sentence that is longer than `wanted`, or null if it is better left whole. */
export function cutPoint(text: string, wanted: number, most: number): [number, Break] | null {
  const clause = lastEnd(text, CLAUSE_END, wanted);
  if (clause) return [clause, "clause"];
  if (text.length <= most) return null;
  const late = lastEnd(text, CLAUSE_END, most);
  if (late) return [late, "clause"];
  const space = lastEnd(text, PHRASE_START, most, most / 2) ?? lastEnd(text, / /g, most);
  return [space ?? wholeCharacters(text, most), "word"];
}

/** Cuts text into the pieces that the model speaks one at a time. */
export class Splitter {
  readonly #sentences = new Sentences();
  readonly #ready: Stretch[] = [];
  #given = 0;

  get looksFinished(): boolean {
    return this.#sentences.looksFinished;
  }

  push(text: string): void {
    this.#sentences.push(text);
  }

  /** Null if more text is needed, or with `final`, if there is none left. */
  next(final: boolean): Stretch | null {
    const wanted = Math.min(LONGEST_PIECE, FIRST_LENGTH + this.#given);
    for (let piece; (piece = this.#take(wanted, final));) {
      if (!hasWords(piece.text)) continue;
      this.#given += piece.text.length;
      return piece;
    }
    return null;
  }

  #take(wanted: number, final: boolean): Stretch | null {
    const pull = (): Stretch | null => this.#ready.shift() ?? this.#sentences.next(final);
    let piece = pull();
    if (!piece) return null;
    // Each piece costs the model most of a second of silence, so short sentences go together.
    for (let next; piece.ends !== "paragraph" && piece.text.length <= wanted && (next = pull());) {
      if (piece.ends !== "word" && piece.text.length + next.text.length >= wanted) {
        this.#ready.unshift(next);
        break;
      }
      piece = { text: `${piece.text} ${next.text}`, ends: next.ends };
    }
    if (piece.text.length <= wanted) return piece;
    // Only the wait for the first sound is worth a break between two words.
    const hurried = this.#given === 0 && !this.#isLast(piece, final);
    const cut = cutPoint(
      piece.text,
      wanted,
      hurried ? wanted : Math.min(LONGEST_PIECE, 2 * wanted),
    );
    if (!cut) return piece;
    this.#ready.unshift({ text: piece.text.slice(cut[0]), ends: piece.ends });
    return { text: piece.text.slice(0, cut[0]).trimEnd(), ends: cut[1] };
  }

  #isLast(piece: Stretch, final: boolean): boolean {
    const next = this.#ready.length === 0 && this.#sentences.next(final);
    if (next) this.#ready.push(next);
    return this.#ready.length === 0 && piece.text.length <= 2 * FIRST_LENGTH;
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

// deno-lint-ignore-file no-control-regex
import { endsInAbbreviation } from "./english/abbreviations.ts";
import { BLOCK_START, WHOLE_LINE, withoutMarkdown } from "./markdown.ts";
import { hasWords, type Reading, spokenForm } from "./spoken_form.ts";

/** What a stretch of speech ends with, which sets the pause after it. */
export type Break = "word" | "clause" | "sentence" | "paragraph";

/**
 * The pause after each kind of break at speed 1, in addition to the margins that each piece keeps.
 */
export const PAUSE_SECONDS: Record<Break, number> = {
  word: 0,
  clause: 0.2,
  sentence: 0.4,
  paragraph: 0.7,
};

export interface Stretch {
  text: string;
  ends: Break;
}

/** A sentence longer than this many characters is returned in parts of about this length. */
const MAX_PART = 400;
/** A run with no space in it, such as a link's address, is kept whole up to this length. */
const MAX_WORD = 4000;
/** A line shorter than this was broken by its writer, not wrapped. */
const MIN_WRAPPED = 45;
/**
 * How many characters after a possible end are needed to tell whether a sentence really ends there.
 */
const LOOKAHEAD = 12;

const COLOUR_CODE = /\x1b\[[\d;]*[A-Za-z]/g;
const POSSIBLE_END = /(?<![.!?…])[.!?…]+["'”’)\]*_`]*(?= )|[。！？।॥]|\n/g;

/**
 * Finds the sentences in text that arrives in arbitrary chunks, and returns them ready to be
 * spoken.
 */
export class Sentences {
  #text = "";
  /**
   * The text of the current line that has already been returned. The middle of a long line is
   * dropped.
   */
  #lineSoFar = "";
  #afterReturn = false;

  constructor(readonly reading: Reading) {}

  /** Whether the text so far ends as a sentence or a line does. */
  get looksFinished(): boolean {
    return /(?:\n|[.!?…。！？।॥]["'”’)*_]*)\s*$/.test(this.#text.slice(-LOOKAHEAD));
  }

  push(text: string): void {
    const rest = this.#afterReturn ? text.replace(/^\n/, "") : text;
    if (text) this.#afterReturn = text.endsWith("\r");
    this.#text += rest.replace(/\r\n?|[\v\f\x85\u2028\u2029]/g, "\n").replace(/[\t\p{Zs}]/gu, " ")
      .replace(/\n{3,}/g, "\n\n");
  }

  /**
   * Returns the next sentence, or null if more text is needed. With `final`, whatever is left
   * counts as a sentence.
   */
  next(final: boolean): Stretch | null {
    while (this.#text !== "") {
      const end = this.#findEnd(final);
      if (!end) return null;
      const [length, ends] = end;
      const raw = this.#text.slice(0, length);
      const text = spokenForm(
        withoutMarkdown(raw.replace(COLOUR_CODE, "").trimEnd(), this.#lineSoFar.trim() === ""),
        this.reading,
      );
      this.#text = this.#text.slice(length);
      this.#lineSoFar = this.#lineUpTo(raw).replace(/^(.{50}).+(.{50})$/s, "$1$2");
      if (!hasWords(text)) continue;
      // A full stop is added where there is none, or a heading or a list item would run into what
      // follows.
      return {
        text: ends === "word" || /[.,;:!?…。।॥]["”')]*$/.test(text) ? text : `${text}.`,
        ends,
      };
    }
    return null;
  }

  #lineUpTo(raw: string): string {
    const start = raw.lastIndexOf("\n") + 1;
    return (start === 0 ? this.#lineSoFar : "") + raw.slice(start);
  }

  #findEnd(final: boolean): [length: number, Break] | null {
    const text = this.#text;
    for (const match of text.slice(0, MAX_PART + 1).matchAll(POSSIBLE_END)) {
      const end = match.index + match[0].length;
      const after = text.slice(end, end + LOOKAHEAD);
      const seenEnough = match[0] === "\n"
        ? after.length === LOOKAHEAD || after.includes("\n")
        : /[^ ]| {12}/.test(after);
      if (!seenEnough && !final) return null;
      const ends = match[0] === "\n"
        ? lineBreak(this.#lineUpTo(text.slice(0, match.index)), after)
        : stop(this.#lineUpTo(text.slice(0, end)), after);
      if (ends) return [end, ends];
    }
    if (text.length > MAX_PART) {
      const before = text.slice(0, MAX_PART).search(/\s\S*$/);
      const space = before > 0 ? before : text.slice(1, MAX_WORD).search(/\s/) + 1;
      if (space > 0) return [space, "word"];
      if (text.length > MAX_WORD) return [wholeCharacters(text, MAX_WORD), "word"];
    }
    return final ? [text.length, "sentence"] : null;
  }
}

/** `length`, or one less if that would cut a surrogate pair in two. */
export function wholeCharacters(text: string, length: number): number {
  return text.codePointAt(length - 1)! > 0xffff ? length - 1 : length;
}

function lineBreak(line: string, after: string): Break | null {
  if (/^[ >]*\n/.test(after)) return "paragraph";
  if (WHOLE_LINE.test(line) || BLOCK_START.test(after)) return "sentence";
  if (/[.!?…]["'”’)*_]* *$/.test(line)) return stop(line.trimEnd(), after);
  const continues = /^[ >]*\p{Ll}/u.test(after);
  if (!continues && /(?:\/\/|@)\S+ *$/.test(line)) return "sentence";
  return line.length < (continues ? MIN_WRAPPED / 2 : MIN_WRAPPED) ? "sentence" : null;
}

function stop(line: string, after: string): Break | null {
  // A stop at the end of a line is left for `lineBreak` to judge.
  if (/^ *\n/.test(after)) return null;
  if (!line.endsWith(".")) return /^ *\p{Ll}/u.test(after) ? null : "sentence";
  const isNumbering = /^[ >#*]*\d{1,3}\.$/.test(line);
  return isNumbering || endsInAbbreviation(line.slice(-12), after) || /^ *\p{Ll}/u.test(after)
    ? null
    : "sentence";
}

// deno-lint-ignore-file no-control-regex
import { endsInAbbreviation } from "./english/abbreviations.ts";
import { endsInForeignAbbreviation } from "./foreign/in_words.ts";
import { hiddenLength } from "./hidden_blocks.ts";
import { BLOCK_START, WHOLE_LINE, withoutMarkdown } from "./markdown.ts";
import { PAUSE, pauseSeconds } from "./pauses.ts";
import { withPlainSpaces } from "./plain_spaces.ts";
import { foreign, hasWords, type Reading, spokenForm } from "./spoken_form.ts";
import { withoutTex } from "./tex.ts";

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

/** The start of a sentence within a stretch. */
export interface SentenceStart {
  /** Its position in the stretch's text. */
  at: number;
  /** Its position in the whole input. */
  offset: number;
  /** The sentence as it was written, without its Markdown. */
  written: string;
}

export interface Stretch {
  /** The words to speak. It is empty only in a stretch that is a pause. */
  text: string;
  ends: Break;
  /** The silence that the text asks for after this stretch, in place of that of its break. */
  pauseSeconds?: number;
  starts: SentenceStart[];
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
  #lastPushed = "";
  /** How many characters came before those in `#text`. */
  #offset = 0;

  constructor(readonly reading: Reading) {}

  /** Whether the text so far ends as a sentence or a line does. */
  get looksFinished(): boolean {
    return /(?:\n|[.!?…。！？।॥]["'”’)*_]*)\s*$/.test(this.#text.slice(-LOOKAHEAD));
  }

  push(text: string): void {
    this.#text += withPlainSpaces(text, this.#lastPushed);
    this.#lastPushed = text.at(-1) ?? this.#lastPushed;
  }

  /**
   * Returns the next sentence, or null if more text is needed. With `final`, whatever is left
   * counts as a sentence.
   */
  next(final: boolean): Stretch | null {
    while (this.#text !== "") {
      const hidden = hiddenLength(this.#text, this.#offset === 0, final);
      if (hidden === null) return null;
      if (hidden > 0) {
        this.#take(hidden);
        continue;
      }
      const end = this.#findEnd(final);
      if (!end) return null;
      const stretch = this.#read(...end);
      if (stretch.text !== "" || stretch.pauseSeconds !== undefined) return stretch;
    }
    return null;
  }

  #take(length: number): string {
    const raw = this.#text.slice(0, length);
    this.#text = this.#text.slice(length);
    this.#offset += length;
    this.#lineSoFar = this.#lineUpTo(raw).replace(/^(.{50}).+(.{50})$/s, "$1$2");
    return raw;
  }

  #read(length: number, ends: Break, pause?: RegExpMatchArray): Stretch {
    const startsLine = this.#lineSoFar.trim() === "", from = this.#offset, raw = this.#take(length);
    const bare = raw.slice(0, pause?.index).replace(COLOUR_CODE, "").trimEnd();
    const isEnglish = !foreign(this.reading.language);
    const written = withoutMarkdown(isEnglish ? withoutTex(bare) : bare, startsLine);
    const text = spokenForm(written, this.reading);
    const silence = pause && { pauseSeconds: pauseSeconds(pause) };
    if (!hasWords(text)) return { text: "", ends, starts: [], ...silence };
    const offset = from + raw.search(/\S/);
    // A full stop is added where there is none, or a heading or a list item would run into what
    // follows.
    const isOpen = ends !== "word" && !/[.,;:!?…。।॥]["”')]*$/.test(text);
    return {
      text: isOpen ? text + (ends === "clause" ? "," : ".") : text,
      ends,
      starts: [{ at: 0, offset, written: written.replace(/\s+/g, " ").trim() }],
      ...silence,
    };
  }

  #lineUpTo(raw: string): string {
    const start = raw.lastIndexOf("\n") + 1;
    return (start === 0 ? this.#lineSoFar : "") + raw.slice(start);
  }

  #findEnd(final: boolean): [length: number, Break, pause?: RegExpMatchArray] | null {
    const text = this.#text, start = text.slice(0, MAX_PART + 1), [pause] = start.matchAll(PAUSE);
    for (const match of start.slice(0, pause?.index).matchAll(POSSIBLE_END)) {
      const end = match.index + match[0].length;
      // A pause that follows a sentence belongs to it, and so replaces its own.
      if (pause && start.slice(end, pause.index).trim() === "") break;
      const after = text.slice(end, end + LOOKAHEAD);
      const seenEnough = match[0] === "\n"
        ? after.length === LOOKAHEAD || after.includes("\n")
        : /[^ ]| {12}/.test(after);
      if (!seenEnough && !final) return null;
      const ends = match[0] === "\n"
        ? lineBreak(this.#lineUpTo(text.slice(0, match.index)), after, this.reading)
        : stop(this.#lineUpTo(text.slice(0, end)), after, this.reading);
      if (ends) return [end, ends];
    }
    if (pause) {
      const isStop = /[.!?…。।॥\n]["”')]*\s*$/.test(start.slice(0, pause.index));
      return [pause.index + pause[0].length, isStop ? "sentence" : "clause", pause];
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

function lineBreak(line: string, after: string, reading: Reading): Break | null {
  if (/^[ >]*\n/.test(after)) return "paragraph";
  if (WHOLE_LINE.test(line) || BLOCK_START.test(after)) return "sentence";
  if (/[.!?…]["'”’)*_]* *$/.test(line)) return stop(line.trimEnd(), after, reading);
  const continues = /^[ >]*\p{Ll}/u.test(after);
  if (!continues && /(?:\/\/|@)\S+ *$/.test(line)) return "sentence";
  return line.length < (continues ? MIN_WRAPPED / 2 : MIN_WRAPPED) ? "sentence" : null;
}

function stop(line: string, after: string, { language }: Reading): Break | null {
  // A stop at the end of a line is left for `lineBreak` to judge.
  if (/^ *\n/.test(after)) return null;
  if (!line.endsWith(".")) return /^ *\p{Ll}/u.test(after) ? null : "sentence";
  const isNumbering = /^[ >#*]*\d{1,3}\.$/.test(line);
  const other = foreign(language);
  if (other && endsInForeignAbbreviation(line.slice(-12), other)) return null;
  return isNumbering || endsInAbbreviation(line.slice(-12), after) || /^ *\p{Ll}/u.test(after)
    ? null
    : "sentence";
}

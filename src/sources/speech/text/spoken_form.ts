import type { VoiceInfo } from "../../../api/speech.ts";
import { apply, inWords, withCommas } from "./english/in_words.ts";
import { type Foreign, foreignRules } from "./foreign/in_words.ts";

/** How a text is to be read. */
export interface Reading {
  language: VoiceInfo["language"];
  /** Applies the user's own pronunciations to a text. */
  respell?(text: string): string;
}

export const ENGLISH: Reading = { language: "en-us" };

/** Returns the language if it is not English, and otherwise null. */
export const foreign = (language: Reading["language"]): Foreign | null =>
  language === "en-us" || language === "en-gb" ? null : language;

const SPACED_DIGITS = /(?<!\d[.,]?)\d{1,3}(?:\u202f\d{3}){1,6}(?!\d)/g;
const EMOJI = /[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}\u2500-\u27bf]/gu;

/**
 * Rewrites text as a reader would say it, and removes anything that would derail the phonemizer.
 */
export function spokenForm(text: string, { language, respell = (text) => text }: Reading): string {
  const other = foreign(language);
  const plain = text
    // Styled and full-width letters become plain ones. Normalising the whole text would turn x²
    // into x2, and the marks of ordinals into letters.
    .replace(/(?:(?![ºª])[\p{L}\p{M}\uff01-\uff5e])+/gu, (letters) => letters.normalize("NFKC"))
    .replace(/[\p{Cf}\p{Variation_Selector}\u20e3]/gu, "")
    .replace(SPACED_DIGITS, (grouped) => other ? grouped.replace(/\D/g, "") : withCommas(grouped))
    .replace(/\s+/g, " ");
  // eSpeak takes a NUL for the end of the text, and other controls for commands.
  const clean = respell(plain).replace(/[\p{Cc}\p{Cs}\p{Co}\ufffd]/gu, " ").replace(EMOJI, " ")
    .replace(/ +/g, " ");
  const worded = other
    ? apply(clean, foreignRules(other))
    : inWords(clean, language as "en-us" | "en-gb");
  return worded
    .replace(/[_<>{}]/g, " ")
    .replace(/ [-–]+ |--/g, " — ")
    // Very long words are split, because eSpeak drops the end of a word that overflows its buffer.
    .replace(/[\p{L}\p{N}]{46,}/gu, (word) => word.replace(/.{20}/gu, "$& "))
    .replace(/([^\p{L}\p{N}\s])\1{3,}/gu, "$1$1$1")
    .replace(/\s+/g, " ")
    .replace(/ (?=[.,;:!?)](?: |$))|(?<=\() /g, "")
    .trim();
}

export function hasWords(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text);
}

/**
 * Whether the text has letters of a script other than the language's, which a voice would spell out
 * or describe.
 */
export function hasOtherScript(text: string, language: Reading["language"]): boolean {
  return /(?:(?!\p{Script=Latin})\p{L}){2}/u.test(
    language === "hi" ? text.replace(/\p{Script=Devanagari}/gu, " ") : text,
  );
}

import type { VoiceInfo } from "../../../api/speech.ts";
import { inWords } from "./english/in_words.ts";

/** How a text is to be read. */
export interface Reading {
  language: VoiceInfo["language"];
  /** Puts in the user's own pronunciations. */
  respell?(text: string): string;
}

export const ENGLISH: Reading = { language: "en-us" };

const EMOJI = /[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}\u2500-\u27bf]/gu;

/** Text as a reader would say it, with nothing left that would derail the pronouncer. */
export function spokenForm(text: string, { language, respell = (text) => text }: Reading): string {
  const plain = text
    // Styled and full-width letters become plain ones. Done to everything, it would turn x² into x2.
    .replace(/[\p{L}\p{M}\uff01-\uff5e]+/gu, (letters) => letters.normalize("NFKC"))
    .replace(/[\p{Cf}\p{Variation_Selector}\u20e3]/gu, "")
    .replace(/\s+/g, " ");
  // eSpeak takes a NUL for the end of the text, and other controls for commands.
  const clean = respell(plain).replace(/[\p{Cc}\p{Cs}\p{Co}\ufffd]/gu, " ").replace(EMOJI, " ")
    .replace(/ +/g, " ");
  // eSpeak knows the numbers of the other languages, but says a currency where its sign stands.
  const worded = language === "en-us" || language === "en-gb"
    ? inWords(clean, language)
    : clean.replace(/(?<!\w)([$£€₹]) ?(\d+(?:[.,]\d+)*)/g, "$2 $1");
  return worded
    .replace(/[_<>{}]/g, " ")
    .replace(/ [-–]+ |--/g, " — ")
    // eSpeak drops the end of a word that overflows its buffer.
    .replace(/[\p{L}\p{N}]{46,}/gu, (word) => word.replace(/.{20}/gu, "$& "))
    .replace(/([^\p{L}\p{N}\s])\1{3,}/gu, "$1$1$1")
    .replace(/\s+/g, " ")
    .replace(/ (?=[.,;:!?)](?: |$))|(?<=\() /g, "")
    .trim();
}

export function hasWords(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text);
}

/** A voice spells out or describes the letters of a script that is not its own. */
export function hasOtherScript(text: string, language: Reading["language"]): boolean {
  return /(?:(?!\p{Script=Latin})\p{L}){2}/u.test(
    language === "hi" ? text.replace(/\p{Script=Devanagari}/gu, " ") : text,
  );
}

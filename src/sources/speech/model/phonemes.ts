// Words into the phonemes that the model was trained on.
import { espeak } from "../espeak_ng.ts";
import { isEnglish, languageOf } from "../voices.ts";

/** The `phonemizer` package's function, which is eSpeak for English alone. */
export type Phonemize = (text: string, language: string) => Promise<string[]>;

/** eSpeak drops punctuation, which the model needs for its melody. A mark within a number stays with it. */
const PUNCTUATION = /((?:\s*(?:[;!?¡¿—…"“”«»()।॥]|(?<!\d)[:,.]|[:,.](?!\d))\s*)+)/;
/** Outside English, the model has one symbol for each of these pairs. */
const PAIRS: Record<string, string> = {
  "a^ɪ": "I",
  "a^ʊ": "W",
  "e^ɪ": "A",
  "o^ʊ": "O",
  "ə^ʊ": "Q",
  "ɔ^ɪ": "Y",
  "d^z": "ʣ",
  "d^ʒ": "ʤ",
  "t^s": "ʦ",
  "t^ʃ": "ʧ",
  "s^s": "S",
};
/** The model has not met these in English, so each takes its nearest neighbour. */
const NEAREST: Record<string, string> = { r: "ɹ", x: "k", ɬ: "l", ʲ: "j" };

async function english(words: string, voice: string, phonemize: Phonemize): Promise<string> {
  const isAmerican = languageOf(voice) === "en-us";
  const phonemes = (await phonemize(words, isAmerican ? "en-us" : "en")).join(" ").replace(
    /[rxɬʲ]/g,
    (sound) => NEAREST[sound]!,
  ).replace(/ z(?= |$)/g, "z");
  return isAmerican ? phonemes.replace(/(nˈaɪn)ti(?!ː)/g, "$1di") : phonemes;
}

async function foreign(words: string, voice: string): Promise<string> {
  // It notes in brackets where it has taken a word for another language's.
  return (await espeak(words, languageOf(voice))).replace(/\([^)]*\)|-/g, "").replace(
    /.\^./gu,
    (pair) => PAIRS[pair] ?? pair,
  )
    .replaceAll("^", "").normalize("NFD").replaceAll("c\u0327", "ç").replace(/\s+/g, " ").trim();
}

/** Spellings that eSpeak would misread. */
function hinted(text: string): string {
  return text.replace(/[‘’]/g, "'")
    // Its dots would each be a pause.
    .replace(
      /\b(?:[A-Za-z]\.){2,}(?!\w)/g,
      (initials, at) =>
        initials.toUpperCase().replaceAll(".", "-").slice(0, -1) +
        (at + initials.length === text.length ? "." : ""),
    )
    // What is left of these is no numeral, and eSpeak would say "roman four".
    .replace(
      /\b(?:IV|VI|IX|XI|XV|XX+|XX?L)\b|\b(?:vi|iv)\b/g,
      (letters) => [...letters.toUpperCase()].join("-"),
    )
    .replace(/\b([A-Z]{2,})'?s\b/g, "$1's")
    .replace(/(?<=[a-z] )AM\b(?<!\bI AM)/g, "A-M");
}

export async function phonemesOf(
  text: string,
  voice: string,
  phonemize: Phonemize,
): Promise<string> {
  const parts = (isEnglish(voice) ? hinted(text) : text).split(PUNCTUATION).map((part, i) => {
    if (i % 2 === 1 || part === "") {
      return part.replace(/[।॥]/g, ".").replaceAll("«", "“").replaceAll("»", "”");
    }
    return isEnglish(voice) ? english(part, voice, phonemize) : foreign(part, voice);
  });
  return (await Promise.all(parts)).join("").trim();
}

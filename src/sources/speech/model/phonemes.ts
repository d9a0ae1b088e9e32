// Converts words into the phonemes that the model was trained on.
import { espeak } from "../espeak_ng.ts";
import { homographsIn } from "../text/english/homographs.ts";
import { isEnglish, languageOf } from "../voices.ts";

/** The `phonemizer` package's function, which is eSpeak for English alone. */
export type Phonemize = (text: string, language: string) => Promise<string[]>;

/**
 * Matches punctuation, which eSpeak drops but the model needs for intonation. A mark within a
 * number is not matched.
 */
const PUNCTUATION = /((?:\s*(?:[;!?¡¿—…"“”«»()।॥]|(?<!\d)[:,.]|[:,.](?!\d))\s*)+)/;
/** Outside English, the model has one symbol for each of these pairs of phonemes. */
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
/**
 * The model was not trained on these phonemes in English, so each is replaced by the nearest that
 * it knows.
 */
const NEAREST: Record<string, string> = { r: "ɹ", x: "k", ɬ: "l", ʲ: "j" };

/**
 * Each of these made-up words holds the place of a homograph while eSpeak reads the rest. The word
 * before a vowel may change its sound, so the second stands for those that begin with one.
 */
const STAND_INS = ["zivvem", "ivvzem"];
const STAND_IN_SOUND = /[ˈˌ]?(?:z[ˈˌ]?ɪv+|ɪv+z)[ˈˌ]?\Sm/g;

async function withHomographs(
  text: string,
  say: (text: string) => Promise<string>,
): Promise<string> {
  const found = homographsIn(text);
  if (found.length === 0) return await say(text);
  const marked = found.reduceRight(
    (text, { start, end }) =>
      text.slice(0, start) + STAND_INS[Number(/[aeio]/i.test(text[start]!))] + text.slice(end),
    text,
  );
  const phonemes = await say(marked), sounds: string[] = [];
  if (phonemes.match(STAND_IN_SOUND)?.length !== found.length) return await say(text);
  for (const { soundsLike } of found) sounds.push((await say(soundsLike)).split(" ").at(-1)!);
  return phonemes.replace(STAND_IN_SOUND, () => sounds.shift()!);
}

async function english(words: string, voice: string, phonemize: Phonemize): Promise<string> {
  const isAmerican = languageOf(voice) === "en-us";
  const phonemes = (await phonemize(words, isAmerican ? "en-us" : "en")).join(" ").replace(
    /[rxɬʲ]/g,
    (sound) => NEAREST[sound]!,
  ).replace(/ z(?= |$)/g, "z");
  return isAmerican ? phonemes.replace(/(nˈaɪn)ti(?!ː)/g, "$1di") : phonemes;
}

async function foreign(words: string, voice: string): Promise<string> {
  // espeak-ng notes in brackets where it has read a word as another language. Those notes are
  // removed.
  return (await espeak(words, languageOf(voice))).replace(/\([^)]*\)|-/g, "").replace(
    /.\^./gu,
    (pair) => PAIRS[pair] ?? pair,
  )
    .replaceAll("^", "").normalize("NFD").replaceAll("c\u0327", "ç").replace(/\s+/g, " ").trim();
}

/** Respells the things that eSpeak would misread. */
function hinted(text: string): string {
  return text.replace(/[‘’]/g, "'")
    // The dots in initials would each be read as a pause.
    .replace(
      /\b(?:[A-Za-z]\.){2,}(?!\w)/g,
      (initials, at) =>
        initials.toUpperCase().replaceAll(".", "-").slice(0, -1) +
        (at + initials.length === text.length ? "." : ""),
    )
    // Real Roman numerals have been written out by now. These are letters, which eSpeak would read
    // as "roman four".
    .replace(
      /\b(?:IV|VI|IX|XI|XV|XX+|XX?L)\b|\b(?:vi|iv)\b/g,
      (letters) => [...letters.toUpperCase()].join("-"),
    )
    .replace(/\b([A-Z]{2,})'?s\b/g, "$1's")
    .replace(/(?<=[a-z] )AM\b(?<!\bI AM)/g, "A-M");
}

export function phonemesOf(text: string, voice: string, phonemize: Phonemize): Promise<string> {
  const say = (text: string): Promise<string> => withPunctuation(text, voice, phonemize);
  return isEnglish(voice) ? withHomographs(hinted(text), say) : say(text);
}

async function withPunctuation(text: string, voice: string, phonemize: Phonemize): Promise<string> {
  const parts = text.split(PUNCTUATION).map((part, i) => {
    if (i % 2 === 1 || part === "") {
      return part.replace(/[।॥]/g, ".").replaceAll("«", "“").replaceAll("»", "”");
    }
    return isEnglish(voice) ? english(part, voice, phonemize) : foreign(part, voice);
  });
  return (await Promise.all(parts)).join("").trim();
}

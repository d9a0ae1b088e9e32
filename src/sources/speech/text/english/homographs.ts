// Words that are spelt alike and said differently. eSpeak has both sounds of most, but looks only at
// the word before, so it reads "Close the file" with the sound of "close by".

/** A homograph in a text, and a phrase whose last word eSpeak says with the sound that is meant. */
export interface Homograph {
  start: number;
  end: number;
  soundsLike: string;
}

const words = (list: string): string => `(?:${list.replaceAll(" ", "|")})`;
const after = (list: string): RegExp => new RegExp(`(?:^|[^\\w'])${words(list)} $`);
const before = (list: string): RegExp => new RegExp(`^ ${words(list)}\\b`);

const DETERMINERS = "the a an my your his her its our their each every another any no";
const OBJECTS = `${DETERMINERS} this that these those all some both it them me us him everything`;
const MODALS =
  "to will would can could should must may might shall cannot please let's do does did \\w+n't \\w+'ll";
const ADVERB = String.raw`(?:\w+ly |not |never |just |already |also |now |then |always |ever )?`;

const AFTER_DETERMINER = after(`${DETERMINERS} of in for on very too so how`);
const AFTER_MODAL = new RegExp(`\\b${words(MODALS)} (?:(?:i|you|we|they|he|she|it) )?${ADVERB}$`);
const AFTER_SUBJECT = new RegExp(`\\b${words("i you we they who")} ${ADVERB}$`);
const AFTER_HAVE_OR_BE = new RegExp(
  `(?:\\b${
    words("have has had having is are was were be been being get got")
  }(?:n't)?|'ve) (?:(?:i|you|we|they|he|she|it) )?${ADVERB}$`,
);
const AT_START = /(?:^|[.,;:!?—] |\b(?:and|or|then|now|first|just|never|always) )$/;
const BEFORE_OBJECT = before(OBJECTS);
const PAST = /\b(?:yesterday|ago|earlier|last (?:night|week|month|year|time)|this morning)\b/;

/** As a verb, each of these has its stress or its ending elsewhere than as a noun or an adjective. */
const VERB_OR_NOT = "close record live use present object project produce refuse permit conduct " +
  "convert increase insert export progress suspect contract desert abuse estimate separate update " +
  "upgrade perfect rebel conflict contest contrast extract protest recall refund survey transfer " +
  "transport graduate alternate moderate coordinate attribute console digest escort wind tear bow";

function isVerb(left: string, right: string): boolean | null {
  if (AFTER_DETERMINER.test(left) && !/\bher $/.test(left)) return false;
  if (AFTER_HAVE_OR_BE.test(left) && !/n't $/.test(left)) return false;
  if (AFTER_MODAL.test(left) || AFTER_SUBJECT.test(left)) return true;
  return AT_START.test(left) && BEFORE_OBJECT.test(right) ? true : null;
}

function read(left: string, right: string): string | null {
  if (AFTER_HAVE_OR_BE.test(left)) return "red";
  if (AFTER_MODAL.test(left) || AFTER_DETERMINER.test(left)) return "reed";
  // In the present tense, "he" and "she" would take "reads".
  const isPast = new RegExp(`\\b(?:he|she|it|well|already) ${ADVERB}$`).test(left) ||
    !AT_START.test(left) && PAST.test(left + right);
  return isPast ? "red" : null;
}

/** Each gives the phrase for a word, from the text to its left and its right, or null to leave it. */
const SENSES: Record<string, (left: string, right: string) => string | null> = {
  ...Object.fromEntries(
    VERB_OR_NOT.split(" ").map((word) => [word, (left: string, right: string) => {
      const verb = isVerb(left, right);
      return verb === null ? null : `${verb ? "to" : "the"} ${word}`;
    }]),
  ),
  read,
  lead: (left, right) =>
    /\b(?:made of|contains?|molten|pencil|heavy as) $/.test(left) ||
      before("pipes? paint poisoning acid weights? shot").test(right)
      ? "led"
      : null,
  lives: (left, right) =>
    /\b(?:he|she|it|who|that|still|now|\w+ly) $/.test(left) ||
      !AFTER_DETERMINER.test(left) && before("in at on with here there alone near").test(right)
      ? "livs"
      : null,
  wound: (_, right) => before("up down around round its the it").test(right) ? "have wound" : null,
};

export function homographsIn(text: string): Homograph[] {
  const lower = text.toLowerCase();
  // A letter that changes its length with its case would shift the positions.
  if (lower.length !== text.length) return [];
  return [...lower.matchAll(/(?<![\p{L}'-])[a-z]+(?![\p{L}'-])/gu)].flatMap(
    ({ 0: word, index }) => {
      const end = index + word.length;
      const soundsLike = Object.hasOwn(SENSES, word) &&
        SENSES[word]!(lower.slice(0, index), lower.slice(end));
      return soundsLike ? [{ start: index, end, soundsLike }] : [];
    },
  );
}

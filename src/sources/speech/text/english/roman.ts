// A Roman numeral is told from a word or from initials by what stands before it.
import { anyOf, cardinal, ordinal, pattern, type Rule } from "./number_words.ts";

const VALUES: Record<string, number> = { I: 1, V: 5, X: 10, L: 50, C: 100, D: 500, M: 1000 };
const NUMERAL = String
  .raw`((?=[MDCLXVI])M{0,3}(?:C[MD]|D?C{0,3})(?:X[CL]|L?X{0,3})(?:I[XV]|V?I{0,3}))(?<=[MDCLXVI])(?![\p{L}\d]|-[a-z]|\.[A-Z]|/[A-Z]|['’][a-rt-z])`;
const NUMBERED =
  "Chapter Part Act Scene Volume Book Section Article Title Phase Stage Level Type Class Grade Tier Episode Season Psalm Canto Table Figure Appendix Annex War Bowl Olympiad Vatican Apollo Saturn";
const RULERS =
  "Alexander|Benedict|Catherine|Charles|Clement|Edward|Elizabeth|Felipe|Ferdinand|Francis|Frederick|George|Gregory|Henry|Innocent|Ivan|James|John|Leo|Louis|Mary|Napoleon|Nicholas|Paul|Peter|Philip|Pius|Ramesses|Ramses|Richard|Wilhelm|William";
const TITLED = String
  .raw`\b(?:King|Queen|Pope|Emperor|Empress|Tsar|Czar|Kaiser|Sultan|Pharaoh) (?:\p{Lu}\p{Ll}+ ){1,2}`;

export function valueOf(numeral: string): number {
  return [...numeral].reduce(
    (sum, letter, i) =>
      sum + VALUES[letter]! * (VALUES[letter]! < (VALUES[numeral[i + 1]!] ?? 0) ? -1 : 1),
    0,
  );
}

/**
 * Whether a valid numeral is more likely to be letters: a lone C, D, L or M, as in Appendix C, or a
 * short word or initials.
 */
const isLetters = (numeral: string): boolean =>
  /^(?:[CDLM]|CD|DC|MD|CV|MC|DI|MI|MM|CI|CLI|MIX|DIV|XXX)$/.test(numeral);
const counted = (numeral: string): string =>
  isLetters(numeral) ? numeral : cardinal(valueOf(numeral));
const ranked = (numeral: string): string =>
  valueOf(numeral) < 30 ? `the ${ordinal(valueOf(numeral))}` : numeral;

export const ROMAN_RULES: Rule[] = [
  [pattern`\bWW ?(II?|[12])\b`, (_, war) => `World War ${/II|2/.test(war) ? "two" : "one"}`],
  [
    pattern`(?<=\b(?:${
      NUMBERED.replaceAll(" ", "|")
    })s? )${NUMERAL}(?:(-|–| and | to | or )(?!I\b)${NUMERAL})?`,
    (_, first, link, last) =>
      counted(first) + (last ? `${link.length > 1 ? link : " to "}${counted(last)}` : ""),
  ],
  // After a lower-case word, a lone I is usually the pronoun, as in "the part I like".
  [pattern`(?<=${anyOf(NUMBERED.toLowerCase())}s? )(?=[IVX]{2}|I[.,;:]|I of\b)${NUMERAL}`, counted],
  [pattern`(?<=${TITLED})${NUMERAL}`, ranked],
  [
    pattern`(?<=\b(?:${RULERS}) )(?!I (?!of\b)|[IVX]\. [A-Z][a-z]+(?<!The|He|She|It|His|Her))${NUMERAL}`,
    ranked,
  ],
  [pattern`(?<=\b(?:${RULERS}) (?:\p{Lu}\p{Ll}+ ){1,2})(?=II|IV)${NUMERAL}`, ranked],
  [
    pattern`(?<=\b(?!(?:The|An?|Her|His|My|Your|Our|Their|Start|Give|Use|Size|President) )\p{Lu}\p{Ll}+ )(?=[IVX]{2})${NUMERAL}`,
    counted,
  ],
  [pattern`\b(?=[XV]*II|MCM|MMX)${NUMERAL}`, counted],
];

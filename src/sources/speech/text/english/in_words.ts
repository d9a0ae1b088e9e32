import { ABBREVIATION_RULES } from "./abbreviations.ts";
import { MEASURE_RULES, MONEY_RULES } from "./amounts.ts";
import { RANGE_RULE, SIGN_RULES, SUM_RULES } from "./arithmetic.ts";
import { dateRules, DECADE_RULES, TIME_RULES, YEAR_RULES } from "./calendar.ts";
import { CODE_RULES } from "./codes.ts";
import { cardinal, NUMBER, pattern, type Rule, START } from "./number_words.ts";
import { ROMAN_RULES } from "./roman.ts";

const SYMBOLS: Record<string, string> = {
  "<=": "at most",
  "≤": "at most",
  ">=": "at least",
  "≥": "at least",
  "!=": "is not",
  "≠": "is not",
  "==": "equals",
  "->": "to",
  "=>": "to",
  "→": "to",
  "<": "less than",
  ">": "greater than",
};

/** Writes a whole number with commas between its thousands, whatever lay between its digits. */
export const withCommas = (grouped: string): string =>
  grouped.replace(/\D/g, "").replace(/\B(?=(?:\d{3})+$)/g, ",");

function spokenAddress(address: string): string {
  return address
    .replace(/^(?:https?:\/\/|mailto:)?(?:www\.)?|\/$/gi, "")
    .replaceAll(".", " dot ").replaceAll("/", " slash ").replaceAll(":", " colon ")
    .replace(/[-_?&#%+]/g, " ");
}

/**
 * The order of these rules matters: each consumes the digits that it recognises, so the most
 * specific come first.
 */
const numberRules = (dayFirst: boolean): Rule[] => [
  // Digits may also be grouped by underscores, in lakhs, or by spaces where no phone number could be.
  [
    pattern`(?<![\w,]|\d\.)(?:\d{1,3}(?:_\d{3})+|\d\d?(?:,\d\d)+,\d{3}|(?<![\d)] |\+)[1-9]\d{0,2}(?: 000|(?<!\d{3})(?: \d{3}){2,}|(?: \d{3})+ 000)(?! \d))(?![\w]|,\d)`,
    (grouped) => withCommas(grouped),
  ],
  ...dateRules(dayFirst),
  ...CODE_RULES,
  ...TIME_RULES,
  ...SIGN_RULES,
  ...DECADE_RULES,
  ...MONEY_RULES,
  RANGE_RULE,
  ...MEASURE_RULES,
  ...SUM_RULES,
  ...YEAR_RULES,
  // Digits within a word, as in mp3 or 3D, are left to the pronouncer.
  [
    pattern`${START}${NUMBER}(?![\p{L}\d]|\.\d)|(?<=\d,)\d+(?![\p{L}\d])`,
    (written) => cardinal(written),
  ],
];
const NUMBER_RULES = { "en-us": numberRules(false), "en-gb": numberRules(true) };
/** The number rules are skipped for a text that does not match this. */
const NUMERIC = /[\p{N}^×÷±≈]|[a-z][-–.] ?[A-Za-z]/u;

export function apply(text: string, rules: Rule[]): string {
  return rules.reduce((text, [written, said]) => text.replace(written(), said as string), text);
}

/**
 * Compiles the rules one at a time, because compiling them all at the first number would block the
 * audio thread for longer than its lead. V8 compiles a pattern again for its second use, and for
 * wide characters, so each is run four times.
 */
export async function compileRules(
  rules: Rule[] = [ABBREVIATION_RULES, ROMAN_RULES, ...Object.values(NUMBER_RULES)].flat(),
): Promise<void> {
  for (const written of new Set(rules.map(([written]) => written))) {
    for (const sample of ["a few words", "a few “words”"]) {
      for (let use = 0; use < 2; use++) sample.replace(written(), () => "");
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
}

/** Writes out the numbers, abbreviations and symbols in English text as a reader would say them. */
export function inWords(text: string, accent: keyof typeof NUMBER_RULES): string {
  text = apply(
    text.replace(/\b(?:https?:\/\/|mailto:|www\.)\S*[^\s.,;:!?)"']/gi, spokenAddress),
    ABBREVIATION_RULES,
  );
  if (/[IVX]|WW/.test(text)) text = apply(text, ROMAN_RULES);
  if (NUMERIC.test(text)) text = apply(text, NUMBER_RULES[accent]);
  return text
    .replace(/(?<![\w.°])([A-Z])\.(?= [A-Z])/g, "$1")
    .replace(/(?<=\w)\.(?=[a-z]{2})/g, " dot ")
    .replace(/[<>!=]=|[-=]>|[→≤≥≠]|(?<= )[<>](?= )/g, (symbol) => ` ${SYMBOLS[symbol]} `);
}

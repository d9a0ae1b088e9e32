// The rules for reading numbers and abbreviations that the languages other than English share.
import { anyOf, pattern, type Rule } from "../english/number_words.ts";
import { valueOf } from "../english/roman.ts";
import { type Language, LANGUAGES, type Nouns } from "./languages.ts";

export type Foreign = keyof typeof LANGUAGES;

/** A number with more digits than this is read digit by digit. */
const MAX_DIGITS = 12;
/** After the first rules, every language has a point as its decimal mark and no groups of digits. */
const NUMBER = String.raw`\d+(?:\.\d+)?`;
const START = String.raw`(?<![\p{L}\d]|\d\.)`, END = String.raw`(?![\p{L}\p{M}\d]|\.\d)`;
const SCALE = String
  .raw`(?: (?:mil|mill?i?[oó]n[ies]*|milh(?:ão|ões)|bilh(?:ão|ões)|mill?iard[ios]?|हज़ार|लाख|करोड़)${END})?`;

const either = (forms: object): string =>
  Object.keys(forms).sort((a, b) => b.length - a.length).join("|").replace(/[$.]/g, "\\$&");

const nounFor = (amount: string, [one, many]: Nouns[string]): string => amount === "1" ? one : many;

function dateRules({ months, date }: Language): Rule[] {
  const said = (whole: string, day: string, month: string, year?: string): string =>
    Number(day) >= 1 && Number(day) <= 31 && months[Number(month) - 1]
      ? date(Number(day), months[Number(month) - 1]!, year?.replace(/^0/, "200"))
      : whole;
  return [
    [pattern`${START}(\d{4})-(\d\d)-(\d\d)${END}`, (whole, y, m, d) => said(whole, d, m, y)],
    [
      pattern`${START}(\d\d?)([/.-])(\d\d?)\2(\d{4}|(?<=/)\d\d)${END}`,
      (whole, day, _, month, year) => said(whole, day, month, year),
    ],
    [
      pattern`(?<=${anyOf("el le il dia del du dal em")} )(\d\d?)/(\d\d)${END}(?!/)`,
      (whole, day, month) => said(whole, day, month),
    ],
  ];
}

function moneyRules({ currencies, cents, words }: Language): Rule[] {
  function said(sign: string, amount: string, scale: string): string {
    const noun = currencies[sign]!, [whole, fraction = ""] = amount.split(".") as [string, string?];
    // "Two million euros" has a word for "of", and "two thousand euros" has none.
    if (scale) {
      const of = scale === " mil" ? "" : words.of;
      return `${amount}${scale} ${of} ${noun[1]}`.replace(
        " de euros",
        words.and ? "$&" : " d'euros",
      );
    }
    if (fraction.length > 2) return `${amount} ${noun[1]}`;
    const part = String(Number(fraction.padEnd(2, "0"))), small = `${part} ${nounFor(part, cents)}`;
    if (part === "0") return `${whole} ${nounFor(whole, noun)}`;
    return whole === "0" ? small : `${whole} ${nounFor(whole, noun)} ${words.and} ${small}`;
  }
  const sign = either(currencies);
  return [
    [
      pattern`(?<![\p{L}\p{M}\d])(${sign}) ?(${NUMBER} ${words.to} )?(${NUMBER})(${SCALE})`,
      (_, sign, from = "", amount, scale) => from + said(sign, amount, scale),
    ],
    [
      pattern`${START}(${NUMBER})(${SCALE}) ?(${sign})(?![\p{L}\p{M}\d])`,
      (_, amount, scale, sign) => said(sign, amount, scale),
    ],
  ];
}

function rulesOf(language: Language): Rule[] {
  const { words, abbreviations, units, decimalMark, ordinalEnding } = language;
  const group = decimalMark === ","
    ? String.raw`(?:[. ]\d{3})+`
    : String.raw`(?:,\d\d)*(?:,\d{3})+`;
  const digits = (written: string): string =>
    [...written].map((digit) => language.cardinal(Number(digit))).join(" ");
  const whole = (written: string): string =>
    written.length > MAX_DIGITS || /^0\d/.test(written)
      ? digits(written)
      : language.cardinal(Number(written));
  const ordinal = (number: number, isFeminine: boolean): string =>
    number >= 1 ? language.ordinal(number, isFeminine) : `${number}`;
  return [
    [pattern`[०-९]`, (digit) => `${digit.charCodeAt(0) - 0x966}`],
    // A single letter is a title only with its dot, and before a name.
    [
      pattern`(?<![\p{L}\p{M}\d'’.])(${
        either(abbreviations)
      })(?:\.(?!\p{L})|(?<=\p{L}{2}|\p{M})(?= \p{Lu}))(?<!\bM\.(?! \p{Lu}))`,
      (whole, short, at, text) =>
        abbreviations[short] + (Number(at) + whole.length === text!.length ? "." : ""),
    ],
    [pattern`\b[nN]\.?[º°] ?(?=\d)`, `${language.numberSign} `],
    [
      pattern`(?<=${anyOf(language.numbered)} )[IVXL]{1,7}\b|\b[IVX]{2,7}(?=(?:e|ème)\b)`,
      (numeral) => `${valueOf(numeral)}`,
    ],
    ...dateRules(language),
    [
      pattern`${START}([01]?\d|2[0-4])(?::([0-5]\d)(?::00)?(?: ?hs?\b| बजे| heures| horas)?| ?h ?([0-5]\d)(?:min)?)${END}(?!:)`,
      (_, hours, a, b) => language.time(Number(hours), Number(a ?? b)),
    ],
    [
      pattern`(?<![\d.,]|\d )[1-9]\d{0,2}${group}(?!\d|\.\d{3})`,
      (grouped) => grouped.replace(/\D/g, ""),
    ],
    ...decimalMark === "," ? [[pattern`(?<!\d,\d*)(\d),(?=\d+(?!\d*,\d))`, "$1."] as Rule] : [],
    [
      pattern`${START}(?<!-)(${NUMBER})(%|[€$])?(?:[-–]| – )(?=[€$]?${NUMBER}(?![\d.]*-\d))`,
      `$1$2 ${words.to} `,
    ],
    [pattern`(?<![\p{L}\d)%°-])[-−](?=[€$£₹]?\d)|(?<=\d )[-−](?= \d+ ?=)`, `${words.minus} `],
    [pattern`\+ ?(?=\d)`, ` ${words.plus} `],
    [pattern`(?<=\d) ?= ?`, ` ${words.equals} `],
    [pattern`(?<=\d) ?[x×] ?(?=\d)`, ` ${words.times} `],
    ...moneyRules(language),
    [
      pattern`${START}(\d{1,4})${ordinalEnding}(?!C\b)`,
      (written, number, feminine) => {
        const said = ordinal(Number(number), Boolean(feminine));
        return /\.?er$/.test(written) ? said.replace(/(?<=er)o$/, "") : said;
      },
    ],
    [
      pattern`${START}(${NUMBER}) ?(${either(units)})(?![\p{L}\p{M}\d'’])`,
      (_, amount, unit) => `${amount} ${nounFor(amount, units[unit]!)}`,
    ],
    [
      pattern`${START}\d+(?:\.\d+){2,}${END}`,
      (version) => version.split(".").map(whole).join(` ${language.dot} `),
    ],
    // A word of one to three letters after a number is seldom the noun that it counts.
    [
      pattern`${START}(\d+)(?:\.(\d+))?${END}(?= (\p{Ll}{4,}|día|dia|año|ano|ora|vez)|)`,
      (_, integer, fraction, noun) => {
        if (!fraction) return noun ? language.counting(whole(integer), noun) : whole(integer);
        const isShort = fraction.length <= 2 && decimalMark === ",";
        return `${whole(integer)} ${words.point} ${isShort ? whole(fraction) : digits(fraction)}`;
      },
    ],
  ];
}

const made = new Map<Foreign, Rule[]>();

export function foreignRules(language: Foreign): Rule[] {
  if (!made.has(language)) made.set(language, rulesOf(LANGUAGES[language]));
  return made.get(language)!;
}

/** Whether the dot that ends `text` belongs to one of a language's titles or abbreviations. */
export function endsInForeignAbbreviation(text: string, language: Foreign): boolean {
  const [, last = ""] = /([\p{L}\p{M}.]+)\.$/u.exec(text) ?? [];
  const forms = Object.keys(LANGUAGES[language].abbreviations);
  return !/^e[tc]c$/.test(last) && forms.some((form) => form.split(". ")[0] === last) ||
    /^(?:Rs|रु)$/.test(last);
}

// The rules for reading ranges, signs, powers, fractions and sums aloud.
import {
  anyOf,
  cardinal,
  END,
  inPairs,
  NUMBER,
  ordinal,
  pattern,
  PLURAL,
  type Rule,
  START,
} from "./number_words.ts";

const SUPERSCRIPTS = "[⁻]?[⁰¹²³⁴-⁹]+";
const OPERATORS: Record<string, string> = {
  "+": "plus",
  "×": "times",
  "÷": "divided by",
  "=": "equals",
  "±": "plus or minus",
  "≈": "about",
};
/** A unit or suffix that may stand between a number and the dash of a range. */
const TAIL = String.raw`(?:%|°[CF]?|[µμa-zA-Z]{1,3})`;

function power(exponent: string): string {
  if (exponent === "2" || exponent === "3") return exponent === "2" ? " squared" : " cubed";
  if (/^[1-9]\d*$/.test(exponent)) return ` to the ${ordinal(exponent)}`;
  return ` to the power of ${exponent.replace(/^[-−]/, "minus ").replace(/[\d.]+/, cardinal)}`;
}

function fraction(over: string, under: string): string {
  const part = ({ 2: "half", 4: "quarter" } as Record<string, string>)[under] ?? ordinal(under);
  return `${cardinal(over)} ${over === "1" ? part : `${part}s`}`;
}

function range(
  whole: string,
  from: string,
  tail: string | undefined,
  dash: string,
  to: string,
): string {
  const [low, high] = [from, to].map((end) => Number(end.replaceAll(",", ""))) as [number, number];
  if (from === to && !tail) return `${from} ${to}`;
  // Between spaces, a dash before a smaller number is only a pause.
  return dash.includes(" ") && high < low && !tail ? whole : `${from}${tail ?? ""} to ${to}`;
}

export const SIGN_RULES: Rule[] = [
  // After a numbered label such as "step 2", a spaced dash is a pause, not a range or a minus.
  [
    pattern`(?<=${
      anyOf("step day week part chapter level stage phase round item option test run")
    } \d+) [-–] (?=\d)`,
    " — ",
  ],
  [
    pattern`(?<=(?:${anyOf("calculate compute evaluate")}|[Ww]hat(?: is|'s)) [\d.]+) ?- ?(?=\d)`,
    " minus ",
  ],
  [pattern`(?<=${anyOf("between")} [$£€]?${NUMBER})[-–](?=[$£€]?\d)`, " and "],
  [
    pattern`(?<=\d) ?[-−] ?(?=[\d.]+(?: ?[-+×*/] ?[\d.]+)* ?(?:=|equals\b))|(?<=\d) ?− ?(?=\d)`,
    " minus ",
  ],
  [
    pattern`${START}(${NUMBER})[eE]([-+]?)(\d{1,3})${END}`,
    (_, amount, sign, exponent) =>
      `${amount} times ten${power((sign === "-" ? "-" : "") + Number(exponent))}`,
  ],
  [pattern`(?<![\p{L}\d)%°^⁻-]|\d )[-−](?=[$£€]?\.?\d)`, " minus "],
  [pattern`(?<![\w~%]|\d )~ ?(?=[$£€]?\d)`, " about "],
  [pattern`(?<![\w=-])([<>])(?=[$£€]?\d)`, " $1 "],
];

export const RANGE_RULE: Rule = [
  pattern`${START}(?<!\w-)(${NUMBER})(${TAIL})?( ?[-–~〜～] ?|\.\.)(${NUMBER})(?![\d.,]*-\d)`,
  range,
];

export const SUM_RULES: Rule[] = [
  [
    pattern`(?<=[\d)]|\b[a-zA-Z]{1,2}) ?\^ ?(?:\(([-−]?${NUMBER}|[a-z])\)|([-−]?${NUMBER}|[a-z]\b))`,
    (_, bracketed, bare) => power(bracketed ?? bare),
  ],
  // A superscript after a number or a short variable is a power. After a longer word it marks a
  // footnote, and is dropped.
  [
    pattern`(?<=[\d)]|\b[a-zA-Z]{1,2})(${SUPERSCRIPTS})|${SUPERSCRIPTS}`,
    (_, exponent) => exponent ? power(exponent.normalize("NFKC")) : "",
  ],
  [
    pattern`(\d ?)?([¼-¾⅐-⅞])`,
    (_, whole, part) =>
      `${whole ? `${whole.trim()} and ` : ""}${
        fraction(...part.normalize("NFKC").split("⁄") as [string, string])
      }`.replace("and one", "and a"),
  ],
  [pattern`${START}(24/7|9/11|50/50|20/20)${END}`, (_, written) => written.replace("/", " ")],
  [
    pattern`${START}(?<!/|${
      anyOf("step page part rated scored score attempt try on")
    }:? )(\d+ )?([1-7])/([2-68])(?!/| ${PLURAL}(?<!cups|inches|miles|hours)| (?:passed|passing|failed|done|complete))${END}`,
    (written, whole, over, under) =>
      over >= under ? written : (whole ? `${whole}and ` : "") +
        fraction(over, under).replace(/^one/, whole ? "a" : "one"),
  ],
  [pattern`(?<=\d) ?/ ?(?=[\d.]+ ?=)`, " divided by "],
  [
    pattern`${START}(?<!/|\b[Oo]n )(${NUMBER})/(${NUMBER})(?!/)${END}`,
    (whole, part, all) =>
      Number(part) <= Number(all) && !/^\d{4}$/.test(part)
        ? `${part} out of ${all}`
        : whole.replace("/", " over "),
  ],
  [pattern`(?<=\d)/(?=\d)`, " "],
  [
    pattern`${START}([1-7]\d{3})[x×](\d{3,4})${END}`,
    (_, width, height) => `${inPairs(width)} by ${inPairs(height)}`,
  ],
  [pattern`${START}(\d+)[x×](?=\d+${END})`, "$1 by "],
  [pattern`(?<=\d) x (?=\d)|(?<=${START}${NUMBER})x(?![\p{L}\d]| ?[-+=])`, " times "],
  [
    pattern`(?<=\d) ?([+=]) ?(?=\d| minus)|(?<![\w+])(\+)(?=\d)|(?<=\d)(\+)(?!\+)|([×÷±≈])`,
    (_, ...marks) => ` ${OPERATORS[marks.find(Boolean)!]} `,
  ],
  [pattern`(?<!\w)#(?=\d+${END})|\bNo\. ?(?=\d)`, " number "],
  [
    pattern`${START}(\d{1,3}(?:,\d{3})+|\d+)(?:st|nd|rd|th)\b`,
    (_, written) => ordinal(written.replaceAll(",", "")),
  ],
];

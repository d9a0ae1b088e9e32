// The rules for reading dates, years and times of day aloud.
import {
  anyOf,
  cardinal,
  END,
  inPairs,
  NUMBER,
  ordinal,
  pattern,
  PLURAL,
  pluralOf,
  type Rule,
  START,
  year,
} from "./number_words.ts";

const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const MONTH = `(?:${MONTHS.join("|")})`;
const SHORT_MONTH = "(?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)";
const SHORT_DAY = "(?:Mon|Tues?|Wed|Thu(?:rs?)?|Fri|Sat|Sun)";
const DAY = String.raw`(3[01]|[12]\d|0?[1-9])`;
const HALF = String.raw`(?: ?([AaPp])(?:\.[Mm]\b(?:\.(?!$| [A-Z][a-z]))?|[Mm]\b))`;
const LASTING = anyOf(
  "took takes in after for lasted lasts elapsed duration runtime uptime left remaining of",
);
const SCRIPTURE =
  "Genesis|Exodus|Psalms?|Proverbs|Isaiah|Matthew|Mark|Luke|John|Acts|Romans|Corinthians|Revelation|Surah";

const inFull = (short: string): string =>
  [...MONTHS, ...DAYS].find((name) => name.startsWith(short))!;
const counted = (amount: string, unit: string): string =>
  `${cardinal(Number(amount))} ${unit}${Number(amount) === 1 ? "" : "s"}`;

function date(month: string, day: string, written: string): string | null {
  const name = MONTHS[Number(month) - 1];
  if (!name || !(Number(day) >= 1 && Number(day) <= 31)) return null;
  return `${name} ${ordinal(day)}, ${
    written.length === 4 ? year(written) : written.replace(/^0/, "oh ")
  }`;
}

function time(hours: string, minutes = "00", seconds = "00", half?: string): string {
  const hour = Number(hours);
  const clock = minutes !== "00"
    ? inPairs(hours + minutes)
    : half
    ? cardinal(hour)
    : hour % 24 === 0
    ? "midnight"
    : `${cardinal(hour)} ${hour > 12 ? "hundred" : "o'clock"}`;
  return clock + (Number(seconds) > 0 ? ` and ${counted(seconds, "second")}` : "") +
    (half ? ` ${half.toUpperCase()}M` : "");
}

function length(...parts: string[]): string {
  const said = parts.flatMap((part, i) =>
    Number(part) > 0 ? [counted(part, ["hour", "minute", "second"][i]!)] : []
  );
  return said.join(", ").replace(/, (?!.*,)/, " and ") || "zero seconds";
}

/** The rules for dates. `dayFirst` says whether 3/4/2026 is the third of April. */
export const dateRules = (dayFirst: boolean): Rule[] => [
  [
    pattern`${START}(\d{4})([-/])(\d\d)\2(\d\d)(T(?=\d\d:)|(?!-\d)${END})`,
    (whole, written, _, month, day, timed) =>
      date(month, day, written)?.concat(timed ? ", at " : "") ?? whole,
  ],
  [pattern`(?<=:\d\d(?:\.\d+)?)Z\b`, " UTC"],
  [
    pattern`${START}(?<![/-])(\d\d?)([-/.])(\d\d?)\2((?:19|20)\d\d|(?<=/)\d\d)(?![/-]\d)${END}`,
    (whole, a, mark, b, written) =>
      (dayFirst || mark === "."
        ? date(b, a, written) ?? date(a, b, written)
        : date(a, b, written) ?? date(b, a, written)) ?? whole,
  ],
  [
    pattern`\b(${SHORT_DAY}|${SHORT_MONTH})[-–](${SHORT_DAY}|${SHORT_MONTH}|May)\b`,
    (_, from, to) => `${inFull(from)} to ${inFull(to)}`,
  ],
  [
    pattern`\b(${SHORT_DAY})\.?(?=,? (?:\d\d? )?(?:${SHORT_MONTH}|${MONTH})\b)`,
    (_, short) => inFull(short),
  ],
  // With no number beside it, Jan may be somebody's name.
  [
    pattern`\b(${SHORT_MONTH})\.?(?= \d)|(?<=\d(?:st|nd|rd|th)? )(${SHORT_MONTH})\b(?:\.(?!$))?|\b((?!Jan|Mar)${SHORT_MONTH})\.(?!$)`,
    (_, a, b, c) => inFull(a ?? b ?? c),
  ],
  [
    pattern`(?<=\b${MONTH} )${DAY}(?:[-–]${DAY})?(?![:%/]\d?| ${PLURAL})${END}`,
    (_, day, last) => ordinal(day) + (last ? ` to ${ordinal(last)}` : ""),
  ],
  [
    pattern`(?<![\w:.,-]|the )${DAY}(?:[-–]${DAY})? (?=${MONTH}\b)`,
    (_, day, last) => `the ${ordinal(day)}${last ? ` to the ${ordinal(last)}` : ""} of `,
  ],
];

export const TIME_RULES: Rule[] = [
  [pattern`(?<=\b(?:${SCRIPTURE}) )(\d+):(?=\d)`, "$1 "],
  [
    pattern`(?<=\d(?::\d\d|${HALF})) ?[-–] ?(?=\d\d?(?::\d\d|${HALF}))|(?<=\d)[-–](?=\d\d?(?::\d\d)?${HALF})`,
    " to ",
  ],
  [
    pattern`(?<=${LASTING}(?: time)?(?::| was| is)? )(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)${END}(?! ?[AaPp]\.?[Mm]\b| UTC)`,
    (_, ...parts) => length(...parts.slice(0, 3)),
  ],
  [
    pattern`(?<=(?:ratio|odds|scale) (?:of |is |are )?|${
      anyOf("mix dilute diluted mixed")
    } (?:it |them )?)(\d+):(\d+)|${START}(\d+):(\d+)(?= (?:aspect |ratio|scale|odds|screen|display))`,
    (_, a, b, c, d) => `${a ?? c} to ${b ?? d}`,
  ],
  [
    pattern`${START}(?<![\w\]]:)([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(?!:\d)(?:${HALF}|${END})`,
    (_, hours, minutes, seconds, half) => time(hours, minutes, seconds, half),
  ],
  [
    pattern`${START}(1[0-2]|0?[1-9])(?:\.([0-5]\d))?${HALF}`,
    (_, hours, minutes, half) => time(hours, minutes, "00", half),
  ],
  [
    pattern`(?<=${anyOf("took takes lasted lasts")} )(\d+):([0-5]\d)${END}`,
    (_, minutes, seconds) => length("0", minutes, seconds),
  ],
  [pattern`${START}(?<![\w\]]:)(${NUMBER}):(?=${NUMBER}(?![:\d]))`, "$1 to "],
];

const DATED = `(?:${
  anyOf(
    "in since until till year circa during before after from by spring summer autumn fall winter early late mid",
  )
}|${MONTH}|(?:st|nd|rd|th),|©)`;

export const DECADE_RULES: Rule[] = [
  [
    pattern`${START}((?:1[1-9]|20)\d0)['’]?s\b(?<!${anyOf("took takes after every")} \w+)`,
    (_, written) => pluralOf(year(written)),
  ],
  [
    pattern`(?:(?<!\w)['’]|(?<=${
      anyOf("the my your his her their our early mid late high low upper")
    }[ -](?:\d0s (?:and|or|to) )?))([1-9]0)['’]?s\b(?! (?:timeout|limit|delay|timer|mark|interval|window|clip))`,
    (_, tens) => pluralOf(cardinal(tens)),
  ],
];

export const YEAR_RULES: Rule[] = [
  [
    pattern`${START}(?<=${DATED}[ -])(1[1-9]\d\d|20\d\d)${END}(?! (?:steps|lines|files|tests|rows|cases|years|days|hours|minutes|seconds|words)\b)`,
    (_, written) => year(written),
  ],
  [
    pattern`${START}(1[1-9]\d\d|20\d\d)(?= (?:AD|BC|BCE|CE)\b)|${START}(1[6-9]\d\d|20\d\d)${END}(?! (?:to \d+ )?${PLURAL})`,
    (_, era, written) => year(era ?? written),
  ],
];

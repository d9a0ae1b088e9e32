// The rules for reading amounts of money and measurements aloud.
import {
  anyOf,
  cardinal,
  END,
  inPairs,
  NUMBER,
  pattern,
  PLURAL,
  pluralOf,
  type Rule,
  START,
} from "./number_words.ts";

/** For each currency sign or code, the name of the unit and of its hundredth part. */
const CURRENCIES: Record<string, string[]> = {
  "US$": ["US dollar", "cent"],
  "A$": ["Australian dollar", "cent"],
  "CA$": ["Canadian dollar", "cent"],
  "AU$": ["Australian dollar", "cent"],
  "NZ$": ["New Zealand dollar", "cent"],
  "HK$": ["Hong Kong dollar", "cent"],
  "R$": ["real"],
  "C$": ["Canadian dollar", "cent"],
  "$": ["dollar", "cent"],
  "£": ["pound", "penny"],
  "€": ["euro", "cent"],
  "₹": ["rupee"],
  "¥": ["yen"],
  "₩": ["won"],
  "¢": ["cent"],
  USD: ["US dollar", "cent"],
  EUR: ["euro", "cent"],
  GBP: ["pound", "penny"],
  JPY: ["yen"],
  INR: ["rupee"],
  CHF: ["Swiss franc"],
};
const SCALES: Record<string, string> = {
  k: "thousand",
  m: "million",
  b: "billion",
  bn: "billion",
  t: "trillion",
};
const PREFIXES: Record<string, string> = {
  n: "nano",
  µ: "micro",
  μ: "micro",
  m: "milli",
  c: "centi",
  k: "kilo",
  K: "kilo",
  M: "mega",
  G: "giga",
  T: "tera",
  P: "peta",
  Ki: "kibi",
  Mi: "mebi",
  Gi: "gibi",
  Ti: "tebi",
};

const prefixed = (symbol: string, name: string, prefixes: string): string[][] =>
  prefixes.split(" ").map((prefix) => [prefix + symbol, PREFIXES[prefix] + name]);

const UNITS: Record<string, string> = Object.fromEntries([
  ...prefixed("s", "second", "n µ μ m"),
  ...prefixed("m", "meter", "n µ μ m c k"),
  ...prefixed("g", "gram", "µ μ m k"),
  ...prefixed("B", "byte", "k K M G T P Ki Mi Gi Ti"),
  ...prefixed("Hz", "hertz", "k M G"),
  ...prefixed("W", "watt", "m k M G"),
  ...prefixed("Wh", "watt hour", "k M"),
  ...prefixed("V", "volt", "m k"),
  ...prefixed("bps", "bit per second", "k K M G"),
  ...prefixed("b", "bit", "M G"),
  ...prefixed("l", "liter", "m"),
  ...prefixed("L", "liter", "m"),
  ...Object.entries({
    s: "second",
    sec: "second",
    secs: "second",
    min: "minute",
    mins: "minute",
    h: "hour",
    hr: "hour",
    hrs: "hour",
    wk: "week",
    wks: "week",
    yr: "year",
    yrs: "year",
    m: "meter",
    ft: "foot",
    yd: "yard",
    mi: "mile",
    "sq ft": "square foot",
    g: "gram",
    lb: "pound",
    lbs: "pound",
    oz: "ounce",
    L: "liter",
    gal: "gallon",
    tsp: "teaspoon",
    tbsp: "tablespoon",
    Hz: "hertz",
    dB: "decibel",
    V: "volt",
    W: "watt",
    mA: "milliamp",
    mAh: "milliamp hour",
    Ω: "ohm",
    kcal: "kilocalorie",
    px: "pixel",
    kb: "kilobyte",
    mb: "megabyte",
    gb: "gigabyte",
    mph: "mile per hour",
    kph: "kilometer per hour",
    rpm: "revolution per minute",
    fps: "frame per second",
    bpm: "beat per minute",
    "°C": "degree Celsius",
    "℃": "degree Celsius",
    "°F": "degree Fahrenheit",
    "℉": "degree Fahrenheit",
    "°": "degree",
    "%": "percent",
  }),
]);
const UNCOUNTED = /(?:hertz|percent|yen|won)$/;
const SHAPES: Record<string, string> = {
  "²": "square ",
  "^2": "square ",
  "³": "cubic ",
  "^3": "cubic ",
};

const either = (keys: object): string =>
  Object.keys(keys).sort((a, b) => b.length - a.length).join("|").replaceAll("$", "\\$");
const SIGN = `(${either(CURRENCIES)})`, UNIT = either(UNITS);
const SCALE = String.raw`(?:(bn|[kKmMbBT])\b| (thousand|million|billion|trillion)\b)?`;
const WAITING = anyOf(
  "took takes take in after every for wait waited lasted lasts timeout ran within elapsed uptime duration interval delay",
);

function plural(name: string): string {
  if (UNCOUNTED.test(name)) return name;
  return name.replace(
    /\w+(?= per | Celsius| Fahrenheit|$)/,
    (noun) => ({ foot: "feet", penny: "pence", real: "reais" })[noun] ?? `${noun}s`,
  );
}

const counted = (amount: string | number, name: string): string =>
  `${cardinal(amount)} ${String(amount) === "1" ? name : plural(name)}`;

function money(
  sign: string,
  amount: string,
  short?: string,
  long?: string,
  single = false,
): string {
  const [name, cent] = CURRENCIES[sign] as [string, string?],
    scale = long ?? SCALES[short?.toLowerCase() ?? ""];
  const [whole = "", fraction = ""] = amount.split(".");
  if (single && (scale || !fraction)) {
    return [cardinal(amount), scale, name].filter(Boolean).join(" ");
  }
  if (scale) return `${cardinal(amount)} ${scale} ${plural(name)}`;
  if (fraction.length > 2 || fraction && !cent) return counted(amount, name);
  const hundredths = Number(fraction.padEnd(2, "0"));
  return [
    (Number(whole) !== 0 || !hundredths) && counted(whole || 0, name),
    hundredths && counted(hundredths, cent!),
  ].filter(Boolean).join(" and ");
}

/** In "a $5 bill" and "a 5 kg bag", the amount describes a thing, and its unit is singular. */
const DESCRIBING = String.raw`(\b[Aa]n? )?`;
const describes = (article: string | undefined, rest: string): boolean =>
  article !== undefined && /^ [a-zA-Z]/.test(rest);
const restOf = (whole: string, [at, text]: string[]): string =>
  text!.substr(Number(at) + whole.length, 2);

export const MONEY_RULES: Rule[] = [
  [pattern`(?<=€ ?\d+),(?=\d\d${END})`, "."],
  [
    pattern`(?<=[$£€¥₹] ?${NUMBER}[kKmMbB]?|\d ?(?:${UNIT}))/(?=(?:s|sec|min|h|hr|mo|yr|kg|lb|second|minute|hour|day|night|week|month|year|user|seat|person|gallon|request)\b)(\w+)`,
    (_, unit) => ` per ${unit === "mo" ? "month" : UNITS[unit] ?? unit}`,
  ],
  [
    pattern`(?<![A-Za-z])${SIGN} ?(${NUMBER})${SCALE}(?: ?[-–~] ?| to )(?:\1 ?)?(${NUMBER})${SCALE}${END}(?![%:])`,
    (whole, sign, from, short, long, to, ...scale) => {
      // After a price, a spaced dash and a smaller number begin something else.
      if (/ [-–] \d/.test(whole) && parseFloat(to) < parseFloat(from)) return whole;
      // "$900 to $2 million" does not begin at 900 million.
      const standsAlone = /\.\d\d$/.test(from) ||
        (scale[0] ?? scale[1]) && (parseFloat(from) > parseFloat(to) || from.includes(","));
      const start = standsAlone && !short && !long
        ? money(sign, from)
        : [cardinal(from), long ?? SCALES[short?.toLowerCase()]].filter(Boolean).join(" ");
      return `${start} to ${money(sign, to, scale[0], scale[1])}`;
    },
  ],
  [
    pattern`${DESCRIBING}(?<![A-Za-z])${SIGN} ?(${NUMBER})${SCALE}${END}`,
    (whole, article, sign, amount, short, long, ...position) =>
      (article ?? "") +
      money(sign, amount, short, long, describes(article, restOf(whole, position))),
  ],
  [
    pattern`${START}(${NUMBER}|\d+,\d\d)${SCALE} ?${SIGN}(?![\w{(])`,
    (_, amount, short, long, sign) => money(sign, amount.replace(/,(?=\d\d$)/, "."), short, long),
  ],
];

export const MEASURE_RULES: Rule[] = [
  [pattern`${START}([1-7]/[2-8]) ?(${UNIT})\b`, (_, part, unit) => `${part} ${UNITS[unit]}`],
  [
    pattern`(?<!${WAITING}:? )${START}(40[0-4]|429|50[0234])s\b(?<!\b[45]00s(?! in\b| from\b))`,
    (_, status) => pluralOf(inPairs(status)),
  ],
  [
    pattern`${START}(?:(\d+)d ?)?(?:(\d+)h ?)?(?:(\d+)m(?:in)? ?)?(?:(${NUMBER})s)?(?<=[dhmns])${END}`,
    (whole, ...parts) => {
      const said = ["day", "hour", "minute", "second"].flatMap((name, i) =>
        parts[i] ? [counted(Number(parts[i]), name)] : []
      );
      return said.length > 1 ? said.join(" ") : whole;
    },
  ],
  [
    pattern`${START}(\d+)h([0-5]\d)${END}`,
    (_, hours, minutes) => `${counted(hours, "hour")} ${cardinal(Number(minutes))}`,
  ],
  [
    pattern`${START}(\d)['′] ?(\d\d?)(?:["″]|'')`,
    (_, feet, inches) => `${cardinal(feet)} foot ${cardinal(inches)}`,
  ],
  // A bare m is minutes, millions or meters, and a bare s or d may be no unit at all.
  [
    pattern`(?<=${WAITING}:? (?:is |was |of |to )?(?:about |\d+ to )?)(${NUMBER})([md])${END}(?! (?:of|tall|long|wide|deep|high|space|graphics)\b)(?<!in [23]d)|${START}(${NUMBER})([md])(?= (?:ago|left|later|remaining)\b)`,
    (_, a, unit, b, other) => counted(a ?? b, (unit ?? other) === "m" ? "minute" : "day"),
  ],
  [
    pattern`${START}(${NUMBER})(?:(M|bn|k(?! (?:run|race|video|screen|monitor|display)\b))|([mBK])(?= ${PLURAL}))${END}(?<!\b3M)`,
    (_, amount, sure, counting) =>
      `${cardinal(amount)} ${SCALES[(sure ?? counting).toLowerCase()]}`,
  ],
  [
    pattern`(?<=\b(?:iPhone|Pixel|Galaxy|Model) )(\d+)([a-z])\b`,
    (_, model, letter) => `${cardinal(model)} ${letter.toUpperCase()}`,
  ],
  [
    pattern`${START}([01])s(?= and [01]s)|(?<=\b(?:ones|zeros) and |[01]s and |\b(?:two|three|four|pair of|all) )(\d+)s\b|${START}(7\d7)s\b`,
    (_, a, b, plane) => pluralOf(plane ? `seven ${cardinal(plane.slice(1))}` : cardinal(a ?? b)),
  ],
  [
    pattern`${DESCRIBING}${START}(${NUMBER})([ -]?)(${UNIT})(?:(?<=m|ft|mi)([²³]|\^[23]))?(?![\p{L}\d'’]|\.[a-zA-Z]|-[A-Z]|(?<= [WLV]) [A-Z\d])`,
    (whole, article, amount, gap, unit, power, ...position) => {
      const name = (SHAPES[power] ?? "") + UNITS[unit],
        single = gap === "-" || describes(article, restOf(whole, position));
      return (article ?? "") + (single ? `${cardinal(amount)} ${name}` : counted(amount, name));
    },
  ],
  [pattern`(?<=[a-z])/(?:s|sec)\b`, " per second"],
];

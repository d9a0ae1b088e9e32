// Only what kokoro-js and eSpeak get wrong. They read plain numbers, years and times well.

/** A currency's name, its plural, and the same for its hundredth. */
const CURRENCIES: Record<string, string[]> = {
  "$": ["dollar", "dollars", "cent", "cents"],
  "£": ["pound", "pounds", "penny", "pence"],
  "€": ["euro", "euros", "cent", "cents"],
  "₹": ["rupee", "rupees"],
  "¥": ["yen", "yen"],
};
const SCALES: Record<string, string> = {
  k: "thousand",
  m: "million",
  b: "billion",
  bn: "billion",
  t: "trillion",
};
const UNITS: Record<string, string> = {
  ms: "millisecond",
  sec: "second",
  min: "minute",
  hr: "hour",
  hrs: "hour",
  mm: "millimeter",
  cm: "centimeter",
  km: "kilometer",
  ft: "foot",
  mg: "milligram",
  kg: "kilogram",
  lb: "pound",
  lbs: "pound",
  oz: "ounce",
  ml: "milliliter",
  kB: "kilobyte",
  KB: "kilobyte",
  MB: "megabyte",
  GB: "gigabyte",
  TB: "terabyte",
  Hz: "hertz",
  kHz: "kilohertz",
  MHz: "megahertz",
  GHz: "gigahertz",
  dB: "decibel",
  mph: "mile per hour",
  "km/h": "kilometer per hour",
  "°C": "degree Celsius",
  "°F": "degree Fahrenheit",
};
export const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );

const AMOUNT = String.raw`(\d+(?:,\d{3})*(?:\.\d+)?)`;
const SIGN = `([${Object.keys(CURRENCIES).join("")}])`;
const SIGN_FIRST = new RegExp(
  String.raw`${SIGN} ?${AMOUNT}(?:(bn|[kmbt])\b| (thousand|[mb]illion|trillion)\b)?`,
  "gi",
);
const SIGN_LAST = new RegExp(String.raw`(?<![\d,.])${AMOUNT} ?${SIGN}`, "g");
const MEASURE = new RegExp(
  String.raw`(?<![\w,.])${AMOUNT} ?(${Object.keys(UNITS).join("|")})(?![\w/])`,
  "g",
);

/** Four bare digits would be read as a year. */
function asQuantity(amount: string): string {
  return amount.replace(/^(\d)(\d{3})(?!\d)/, "$1,$2");
}

function money(sign: string, amount: string, scale?: string): string {
  const [one, many, cent, cents] = CURRENCIES[sign]!;
  const [whole = "", fraction = ""] = asQuantity(amount).split(".");
  if (scale || fraction.length > 2 || (fraction && !cent)) {
    return ` ${asQuantity(amount)} ${scale ?? ""} ${many} `;
  }
  const hundredths = Number(fraction.padEnd(2, "0"));
  const parts = [
    (whole !== "0" || !hundredths) && `${whole} ${whole === "1" ? one : many}`,
    hundredths && `${hundredths} ${hundredths === 1 ? cent : cents}`,
  ];
  return ` ${parts.filter(Boolean).join(" and ")} `;
}

function measure(amount: string, unit: string): string {
  const name = UNITS[unit]!;
  const plural = name === "foot" ? "feet" : name.replace(/^\w+(?<!z)\b/, "$&s");
  return `${asQuantity(amount)} ${amount === "1" ? name : plural}`;
}

function ordinal(day: number): string {
  return day + (day > 10 && day < 14 ? "th" : ["th", "st", "nd", "rd"][day % 10] ?? "th");
}

const digitByDigit = (digits: string): string => [...digits].join(" ");

/** Spells out dates, money, measures and the numbers that are not quantities. */
export function spokenNumbers(text: string): string {
  return text
    .replace(
      /\b(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)(?!\d)/g,
      (_, year, month, day) => `${MONTHS[month - 1]} ${ordinal(Number(day))} of ${year} `,
    )
    .replace(/\b\d{3}-\d{3}-\d{4}\b/g, (phone) => phone.split("-").map(digitByDigit).join(", "))
    .replace(/\d{16,}/g, digitByDigit)
    .replace(/(?<=\d)\s?[-–]\s?(?=[$£€]\d)|(?<=\d)–(?=\d)/g, " to ")
    .replace(/(?<![\w)])[-−](?=[$£€]?\d)/g, " minus ")
    .replace(
      SIGN_FIRST,
      (_, sign, amount, short, long) => money(sign, amount, long ?? SCALES[short?.toLowerCase()]),
    )
    .replace(SIGN_LAST, (_, amount, sign) => money(sign, amount))
    .replace(MEASURE, (_, amount, unit) => measure(amount, unit))
    .replace(/(?<=\d):00 ?(?=[ap]\.?m\b)/gi, " ")
    .replace(/(?<=\d) ?([ap])\.?m\b(?:\.(?!$))?/gi, (_, half) => ` ${half.toUpperCase()}M`)
    .replace(/#(?=\d)|\bNo\. ?(?=\d)/g, " number ")
    .replace(/~ ?(?=\d)/g, " about ");
}

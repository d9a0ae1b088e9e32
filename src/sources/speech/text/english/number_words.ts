import { toCardinal, toOrdinal } from "npm:n2words@^4.0.0/en-US";

/** Matches a number as it is written, with any commas and decimals. */
export const NUMBER = String.raw`(?:(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|(?<![\w.])\.\d+)`;
/** Matches the start of a number that does not continue a word or a longer number. */
export const START = String.raw`(?<![\p{L}\d]|\d[.,])`;
/** Matches the end of a number that does not run on into a word or a longer number. */
export const END = String.raw`(?![\p{L}\d]|[.,]\d)`;
/** Matches a plural word that a number before it would be counting. */
export const PLURAL = String
  .raw`(?:(?!(?:[wh]?as|is|its|his|this|plus|does|thus|less|unless|always|across|marks|brings|means|seems|looks|ends|starts|begins)\b)[a-z]+s|people|men|women|children|feet|more|other|new)\b`;

/**
 * A number with more digits than this is read digit by digit, since nobody could follow it as a
 * quantity.
 */
const MAX_DIGITS = 15;

/** A pattern for one way of writing something, and the replacement that says it in words. */
export type Rule = [written: () => RegExp, said: string | ((...match: string[]) => string)];

/**
 * A template tag that builds a regular expression from parts. It is compiled on first use, since
 * most programs never speak.
 */
export function pattern(strings: TemplateStringsArray, ...parts: string[]): () => RegExp {
  let compiled: RegExp | undefined;
  return () => compiled ??= new RegExp(String.raw(strings, ...parts), "gu");
}

/**
 * A pattern fragment that matches any of the space-separated `words`, with or without a capital.
 */
export function anyOf(words: string): string {
  return `\\b(?:${
    words.split(" ").map((word) => `[${word[0]}${word[0]!.toUpperCase()}]${word.slice(1)}`).join(
      "|",
    )
  })`;
}

export const digits = (written: string): string =>
  [...written.replace(/\D/g, "")].map((digit) => toCardinal(digit)).join(" ");

export const ordinal = (written: string | number): string =>
  Number(written) > 0 && Number(written) < 1e15
    ? toOrdinal(Number(written))
    : `${cardinal(written)}th`;

export function cardinal(written: string | number): string {
  const [whole = "", fraction] = String(written).replaceAll(",", "").split(".");
  const said = whole.length > MAX_DIGITS || /^0\d/.test(whole)
    ? digits(whole)
    : whole && toCardinal(whole);
  return fraction ? `${said} point ${digits(fraction)}`.trim() : said;
}

/** Reads a number in two halves, as years, times and room numbers are said: "nineteen oh five". */
export function inPairs(written: string): string {
  const high = cardinal(Number(written.slice(0, -2))), low = Number(written.slice(-2));
  if (/^\d000$/.test(written)) return cardinal(written);
  return `${high} ${low === 0 ? "hundred" : low < 10 ? `oh ${cardinal(low)}` : cardinal(low)}`;
}

export const year = (written: string): string =>
  /^\d00\d$/.test(written) ? cardinal(written) : inPairs(written);

export const pluralOf = (words: string): string =>
  words.replace(/y$/, "ie").replace(/x$/, "xe") + "s";

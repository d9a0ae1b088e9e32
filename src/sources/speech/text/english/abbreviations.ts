import { pattern, type Rule } from "./number_words.ts";

/**
 * Abbreviations that are written out wherever they occur. If their dots were left in, the voice
 * would stop as at the end of a sentence.
 */
const ANYWHERE: Record<string, string> = {
  "e.g": "for example",
  "i.e": "that is",
  vs: "versus",
  approx: "approximately",
  cf: "compare",
  incl: "including",
  Mr: "Mister",
  Mrs: "Missus",
  Ms: "Miz",
  Dr: "Doctor",
  Prof: "Professor",
  Sgt: "Sergeant",
  Capt: "Captain",
  Lt: "Lieutenant",
  Gov: "Governor",
  Mt: "Mount",
  Dept: "Department",
  dept: "department",
  Ave: "Avenue",
  Blvd: "Boulevard",
  Rd: "Road",
  Jr: "Junior",
  Sr: "Senior",
  Inc: "Incorporated",
  Ltd: "Limited",
  Corp: "Corporation",
  St: "Saint",
};
/**
 * These abbreviations are also words or names, so they are written out only before a name. Those in
 * the next table are written out only before a number.
 */
const BEFORE_A_NAME: Record<string, string> = {
  Gen: "General",
  Sen: "Senator",
  Rep: "Representative",
  Rev: "Reverend",
  Col: "Colonel",
};
const BEFORE_A_NUMBER: Record<string, string> = {
  Fig: "Figure",
  fig: "figure",
  Vol: "Volume",
  vol: "volume",
  Ch: "Chapter",
  ch: "chapter",
  Sec: "Section",
  Eq: "Equation",
  p: "page",
  pp: "pages",
  ext: "extension",
  Apt: "Apartment",
  ca: "circa",
};

const either = (forms: object): string => Object.keys(forms).join("|").replaceAll(".", "\\.");
const ENDS_IN_ONE = new RegExp(
  String.raw`(?:\b(?:${
    either({ ...ANYWHERE, ...BEFORE_A_NAME })
  }|E\.g)|(?<![\w'’°]|\d )[A-HJ-Z])\.$`,
);
const ENDS_IN_ONE_FOR_NUMBERS = new RegExp(
  String.raw`\b(?:${either(BEFORE_A_NUMBER)}|No|Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)\.$`,
);

/** Whether the dot that ends `text` belongs to an abbreviation or an initial. */
export function endsInAbbreviation(text: string, after: string): boolean {
  return ENDS_IN_ONE.test(text) ||
    /^ (?:\d|[IVX]+\b(?<! I))/.test(after) && ENDS_IN_ONE_FOR_NUMBERS.test(text);
}

export const ABBREVIATION_RULES: Rule[] = [
  // After the name of a street, St and Dr mean Street and Drive.
  [
    pattern`(?<=(?:\S \p{Lu}\p{Ll}+|\d(?:st|nd|rd|th)) )(St|Dr)\.(?! \p{Lu})|(?<=\d \p{Lu}\p{Ll}+ )(St|Dr)\b(?=\. |[^.]|$)`,
    (_, a, b) => (a ?? b) === "St" ? "Street" : "Drive",
  ],
  [pattern`\b[EI]\.[ge]\.`, (form) => form.toLowerCase()],
  [pattern`(?<![\w.])(${either(ANYWHERE)})\.(?!\w)`, (_, short) => ANYWHERE[short]!],
  [pattern`\b(vs|approx|Mrs?|Dr(?= \p{Lu}))(?= )`, (short) => ANYWHERE[short]!],
  [pattern`\b(${either(BEFORE_A_NAME)})\.(?= \p{Lu})`, (_, short) => BEFORE_A_NAME[short]!],
  [
    pattern`(?<![\w.])(${either(BEFORE_A_NUMBER)})\. ?(?=\d|[IVX]+\b(?<! I))`,
    (_, short) => `${BEFORE_A_NUMBER[short]} `,
  ],
  [pattern`(?<![\w/.])etc\b(?:\.(?!$| \p{Lu})|(?!/))`, "et cetera"],
  [pattern`(?<![\w/])w/(o\b|(?= ))`, (_, out) => out ? "without" : "with"],
  [pattern`\b[Nn]/[Aa]\b(?!/)`, "not applicable"],
  [pattern`\band/or\b`, "and or"],
  [pattern`\bPh\.D(?:\.(?!$))?`, "PhD"],
  [pattern`(?<=\d ?(?:min|sec|hr|ft|lb|oz|mi|tsp|tbsp)s?)\.(?= [a-z])`, ""],
];

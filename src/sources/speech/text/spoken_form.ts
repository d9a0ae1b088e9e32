import { MONTHS, spokenNumbers } from "./numbers.ts";

/** What each stands for. With its dot left in, the voice would stop as at the end of a sentence. */
const ABBREVIATIONS: Record<string, string> = {
  "e.g": "for example",
  "i.e": "that is",
  vs: "versus",
  approx: "approximately",
  cf: "compare",
  Mr: "Mister",
  Mrs: "Missus",
  Ms: "Miz",
  Dr: "Doctor",
  Prof: "Professor",
  Sgt: "Sergeant",
  Capt: "Captain",
  Lt: "Lieutenant",
  Gen: "General",
  Gov: "Governor",
  Sen: "Senator",
  Rev: "Reverend",
  Mt: "Mount",
  Fig: "Figure",
  Dept: "Department",
  Ave: "Avenue",
  Jr: "Junior",
  Sr: "Senior",
  Inc: "Incorporated",
  Ltd: "Limited",
  St: "Saint",
  ...Object.fromEntries(
    MONTHS.filter((name) => name !== "May").map((name) => [name.slice(0, 3), name]),
  ),
  Sept: "September",
};
const SHORT_FORMS = Object.keys(ABBREVIATIONS).join("|").replaceAll(".", "\\.");
const ABBREVIATION = new RegExp(String.raw`\b(${SHORT_FORMS})\.(?!\w)`, "g");
const ENDS_IN_ABBREVIATION = new RegExp(
  String.raw`(?:\b(?:${SHORT_FORMS}|E\.g)|(?<![\w'’])[A-HJ-Z])\.$`,
);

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
const EMOJI = /[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}\u2500-\u27bf]/gu;

/** Whether the dot that ends `text` belongs to an abbreviation or an initial. */
export function endsInAbbreviation(text: string): boolean {
  return ENDS_IN_ABBREVIATION.test(text);
}

function spokenAddress(address: string): string {
  return address
    .replace(/^(?:https?:\/\/|mailto:)?(?:www\.)?|\/$/gi, "")
    .replaceAll(".", " dot ").replaceAll("/", " slash ").replaceAll(":", " colon ")
    .replace(/[-_?&#%+]/g, " ");
}

/** Text as a reader would say it, with nothing left that would derail the pronouncer. */
export function spokenForm(text: string): string {
  const plain = text
    // Styled and full-width letters become plain ones. Done to everything, it would turn x² into x2.
    .replace(/[\p{L}\p{M}\uff01-\uff5e]+/gu, (letters) => letters.normalize("NFKC"))
    .replace(/[\p{Cf}\p{Variation_Selector}\u20e3]/gu, "")
    // eSpeak takes a NUL for the end of the text.
    .replace(/[\p{Cc}\p{Cs}\p{Co}\ufffd]/gu, " ")
    .replace(EMOJI, " ")
    .replace(/\b(?:https?:\/\/|mailto:|www\.)\S*[^\s.,;:!?)"']/gi, spokenAddress)
    .replace(/(?<=\b[A-Z][a-z]+ |\d(?:st|nd|rd|th) )St\.(?! [A-Z])/g, "Street")
    .replace(/\b[EI]\.[ge]\./g, (form) => form.toLowerCase())
    .replace(ABBREVIATION, (_, short) => ABBREVIATIONS[short]!)
    .replace(/\b([A-Z])\.(?= [A-Z])/g, "$1");
  return spokenNumbers(plain)
    .replace(/(?<=\w)\.(?=[a-z]{2})/g, " dot ")
    .replace(/[<>!=]=|[-=]>|[→≤≥≠]|(?<= )[<>](?= ?\d| )/g, (symbol) => ` ${SYMBOLS[symbol]} `)
    .replace(/[_<>{}]/g, " ")
    .replace(/ [-–]+ |--/g, " — ")
    // eSpeak drops the end of a word that overflows its buffer.
    .replace(/[\p{L}\p{N}]{46,}/gu, (word) => word.replace(/.{20}/gu, "$& "))
    .replace(/([^\p{L}\p{N}\s])\1{3,}/gu, "$1$1$1")
    .replace(/\s+/g, " ")
    .replace(/ (?=[.,;:!?](?: |$))/g, "")
    .trim();
}

export function hasWords(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text);
}

/** The voices know only English, and spell out or describe the letters of other scripts. */
export function hasOtherScript(text: string): boolean {
  return /(?:(?!\p{Script=Latin})\p{L}){2}/u.test(text);
}

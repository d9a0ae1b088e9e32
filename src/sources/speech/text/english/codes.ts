// The rules for numbers that are names, not amounts: telephone numbers, versions, addresses and
// hashes.
import {
  anyOf,
  cardinal,
  digits,
  END,
  inPairs,
  pattern,
  PLURAL,
  type Rule,
  START,
} from "./number_words.ts";

const CALLED = anyOf("call dial phone telephone tel fax mobile text ring");
const CODE = anyOf("zip postcode pin PIN passcode code extension ext OTP");
const VERSIONED = `(?:${
  anyOf("version release build section update upgraded?")
}(?: to)?|Python|Node(?:\\.js)?|Deno|Ubuntu|Debian|Linux|iOS|macOS|Android|Go|Rust|Ruby|PHP|Java|TypeScript|React|Django|Postgres(?:QL)?)`;

const inGroups = (written: string): string =>
  (written.startsWith("+") ? "plus " : "") + written.match(/\d+/g)!.map(digits).join(", ");
const version = (written: string): string =>
  written.split(".").map((part) =>
    part === "x" ? "X" : cardinal(part).replace(/^zero (?=\w)/, "oh ")
  ).join(" point ");
const spelt = (written: string): string =>
  [...written].map((mark) => /\d/.test(mark) ? digits(mark) : mark.toUpperCase()).join(" ");

export const CODE_RULES: Rule[] = [
  [
    pattern`(?<=\b[A-Z]{2,}-)(\d{4})-(\d{4,})${END}`,
    (_, year, number) => `${inPairs(year)}, ${digits(number)}`,
  ],
  [
    pattern`(?<=${
      anyOf("build order ticket invoice id ID serial reference")
    }(?: number)?:? #?)\d{6,}${END}(?! ${PLURAL})`,
    digits,
  ],
  [pattern`\b0x([\da-fA-F]+)\b`, (_, hex) => `hex ${spelt(hex)}`],
  [
    pattern`\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b`,
    (id) => id.split("-").map(spelt).join(", "),
  ],
  [pattern`${START}(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,64}\b`, spelt],
  [
    pattern`(?<![\w+])\+\d{1,3}(?:[ .-]?\(\d{1,4}\))?(?:[ .-]?\d){6,12}${END}(?! ${PLURAL})`,
    inGroups,
  ],
  [
    pattern`(?:${START}1[ .-])?(?:\(\d{3}\) ?|${START}\d{3}[.-])\d{3}[.-]\d{4}${END}|${START}0\d{2,4}(?: \d{3,6}){1,2}${END}`,
    inGroups,
  ],
  [
    pattern`(?<=${CALLED}[.:]? (?:(?:me|us|him|her|them|number) )?(?:(?:at|on|is) )?)\d(?:[ -]?\d){2,12}${END}(?! ${PLURAL})`,
    inGroups,
  ],
  [pattern`(?<=${CODE}[.:]? (?:is )?)\d{4,10}${END}(?! ${PLURAL})`, digits],
  // A pair such as 555-1234 is read as a telephone number, unless it looks like a range: 100-1000
  // has round ends, or counts something.
  [
    pattern`${START}(?<![$£€¥₹-])(\d{3}|\d{5})-(\d{4})${END}(?![-%]| ${PLURAL}| (?:[kMG]?(?:Hz|B)|[kcm]?m|[km]?g|rpm|AD|BC)\b)`,
    (whole, first, last) =>
      last.startsWith("0") || first.length === 5 ||
        !(/[05]$/.test(first) && /(?:0|999)$/.test(last)) && Number(last) !== 1024
        ? inGroups(whole)
        : whole,
  ],
  [
    pattern`${START}\d{4}(?: \d{4}){3}${END}|${START}(?<!-)(?=[\d-]{9})\d+(?:-\d+){2,}${END}`,
    inGroups,
  ],
  [
    pattern`${START}(?<![vV]|${VERSIONED} )(\d{1,3}(?:\.\d{1,3}){3})(?::(\d+))?${END}`,
    (_, address, port) =>
      address.split(".").map(digits).join(" dot ") + (port ? `, port ${port}` : ""),
  ],
  [pattern`(?<=localhost):(?=\d)`, ", port "],
  [
    pattern`(?<=\.[a-z]{1,5}):(\d+)(?::(\d+))?${END}(?<!\.(?:com|org|net|io):\d+)`,
    (_, line, column) => `, line ${cardinal(line)}${column ? `, column ${cardinal(column)}` : ""}`,
  ],
  [
    pattern`(${anyOf("version")} )?\b[vV](\d+(?:\.(?:\d+|x\b))+|(?<=v)\d+)${END}`,
    (_, word = "version ", written) => word + version(written),
  ],
  [
    pattern`(?:(?<!\w)[~^])?${START}(\d+(?:\.\d+){2,}|\d+(?:\.\d+)?\.x|(?<=${VERSIONED} )\d+\.\d+)${END}`,
    (_, written) => version(written),
  ],
  [
    pattern`(?<=(?:${
      anyOf("room flight error status port suite code")
    }|HTTP|Boeing) )([1-9]\d{2,3})${END}(?! (?:lines|times|errors)\b)|\b([45]0\d)(?= (?:errors?|page|response|status|[Nn]ot [Ff]ound)\b|\(?[kK]\b(?<=401\(?[kK]))`,
    (_, a, b) => inPairs(a ?? b) + (b === "401" ? " " : ""),
  ],
];

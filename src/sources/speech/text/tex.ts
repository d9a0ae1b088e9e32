/**
 * Matches mathematics between TeX's delimiters. A pair of single dollars counts only if it hugs its
 * contents and no digit follows, which is never so with two prices.
 */
const MATHS =
  /\\\((.{1,300}?)\\\)|\\\[(.{1,300}?)\\\]|\$\$(.{1,300}?)\$\$|(?<![\w$\\])\$(?![\s{(])([^$]{1,300}?)(?<![\s\\/:=-])\$(?![\w$])/gs;
const GROUP = String.raw`\{([^{}]*)\}`;
const FRACTION = new RegExp(String.raw`\\[dt]?frac\s*${GROUP}\s*${GROUP}`, "g");
const ROOT = new RegExp(String.raw`\\sqrt\s*${GROUP}`, "g");
const SCRIPT = new RegExp(String.raw`([_^])${GROUP}`, "g");
const MAX_DEPTH = 8;

/** A command that is not listed is read as its name, which suits `\alpha` and its like. */
const COMMANDS: Record<string, string> = {
  times: "times",
  cdot: "times",
  div: "divided by",
  pm: "plus or minus",
  le: "is at most",
  leq: "is at most",
  ge: "is at least",
  geq: "is at least",
  ne: "is not",
  neq: "is not",
  approx: "is about",
  infty: "infinity",
  sum: "the sum",
  int: "the integral",
  lim: "the limit",
  sin: "sine",
  cos: "cosine",
  tan: "tangent",
  ln: "natural log",
  rightarrow: "to",
};
const UNSPOKEN = /^(?:left|right|q?quad|text\w*|math\w+|operatorname|displaystyle|[lc]?dots)$/;
const OPERATORS: Record<string, string> = {
  "=": "equals",
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "over",
  "<": "is less than",
  ">": "is greater than",
  "_": "sub",
};

function script(mark: string, value: string): string {
  if (mark === "_") return ` sub ${value} `;
  return value === "2" ? " squared " : value === "3" ? " cubed " : ` to the power of ${value} `;
}

function inWords(formula: string): string {
  // The innermost groups go first, so each pass reads one more level.
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    formula = formula.replace(SCRIPT, (_, mark, value) => script(mark, value))
      .replace(ROOT, " the square root of $1 ").replace(FRACTION, " $1 over $2 ");
  }
  return formula
    .replace(/\^(\w)/g, (_, value) => script("^", value))
    .replace(
      /\\([a-zA-Z]+)/g,
      (_, name) =>
        ` ${Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : UNSPOKEN.test(name) ? "" : name} `,
    )
    .replace(/\\[,;:! ]|[\\{}&^]/g, " ")
    .replace(/[=+\-*/<>_]/g, (mark) => ` ${OPERATORS[mark]} `)
    .replace(/(?<=\d)(?=[a-zA-Z])/g, " ")
    .replace(/\s+/g, " ").trim();
}

/** Writes out the TeX in an English text. */
export function withoutTex(text: string): string {
  if (!/[$\\]/.test(text)) return text;
  return text.replace(MATHS, (whole, inline, block, display, dollars) => {
    // Between dollars, plain words with no command are a shell's variables or a sentence.
    const isProse = dollars && !dollars.includes("\\") && /[a-zA-Z]{4}/.test(dollars);
    // Markdown escapes its own brackets in the same way as TeX opens a formula.
    const isEscape = (inline ?? block) && !/[\\=^_+<>]|^\s*[a-zA-Z]\s*$/.test(inline ?? block);
    return isProse || isEscape ? whole : inWords(inline ?? block ?? display ?? dollars);
  });
}

// Reads and rewrites JSON as people leave it: with comments, with trailing commas, or cut short.
import {
  applyEdits,
  findNodeAtLocation,
  modify,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
  visit,
} from "npm:jsonc-parser@^3.3.1";

type Path = (string | number)[];

const LAYOUT = { formattingOptions: { insertSpaces: true, tabSize: 2 } };
const LENIENT = { allowTrailingComma: true };
const MEMBER = /("(?:[^"\\\n]|\\.)*")\s*:\s*(?=[{"])/g;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Replaces comments with spaces, so that every offset in the text stays the same. */
function withoutComments(text: string): string {
  let blanked = "";
  visit(text, {
    onComment: (offset, length) =>
      void (blanked += text.slice(blanked.length, offset) + " ".repeat(length)),
  }, LENIENT);
  return blanked + text.slice(blanked.length);
}

/** A JSON reviver that keeps the digits of an integer too large for a JavaScript number. */
function keepDigits(_: string, value: unknown, context?: { source?: string }): unknown {
  const tooLong = typeof value === "number" && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER);
  return tooLong ? Reflect.get(JSON, "rawJSON")(context!.source) : value;
}

function valueOf({ type, value, offset, length, children = [] }: Node, text: string): unknown {
  if (type === "array") return children.map((child) => valueOf(child, text));
  if (type !== "object") {
    return keepDigits("", value, { source: text.slice(offset, offset + length) });
  }
  return Object.fromEntries(
    children.map(({ children }) => [children![0]!.value, valueOf(children![1]!, text)]),
  );
}

/** Parses the value at the start of a text. Returns null if that value has a syntax error. */
function wholeValue(text: string): { value: unknown; length: number } | null {
  const node = parseTree(text, [], LENIENT), errors: ParseError[] = [];
  if (node) parseTree(text.slice(0, node.length), errors, LENIENT);
  return node && errors.length === 0 ? { value: valueOf(node, text), length: node.length } : null;
}

/** The result of parsing a text. If the text is damaged, `value` holds what could be recovered. */
export interface Parsed {
  value: unknown;
  damage?: {
    line: number;
    /** The stretches between whole entries that could not be read. A cut-off end is not among them. */
    broken: string[];
  };
}

/**
 * Recovers the intact entries of a damaged array or object. Each is parsed on its own, since a
 * parser loses its way after an error.
 */
function recover(root: Node, text: string, damagedAt: number): Parsed {
  const isArray = root.type === "array",
    direct = new Set(root.children!.map(({ offset }) => offset));
  const found: [key: string, value: unknown][] = [],
    broken: string[] = [],
    code = withoutComments(text);
  let end = root.offset + 1;
  const passTo = (at: number): unknown =>
    /[^\s,\]}]/.test(code.slice(end, at)) &&
    broken.push(text.slice(end, at).replace(/^[\s,]+|[\s,]+$/g, ""));
  for (const { index, 0: lead, 1: key = '""' } of code.matchAll(isArray ? /(?=\{)/g : MEMBER)) {
    const start = index + lead.length, whole = index >= end && wholeValue(code.slice(start));
    if (!whole) continue;
    // A value nested in a broken entry, such as a layer or a name, must not be taken for an entry.
    const fields = Object.keys(Object(whole.value));
    const isEntry = isArray
      ? fields.includes("id") || fields.includes("time") ||
        direct.has(start) && fields.includes("name")
      : isObject(whole.value) || direct.has(index) && start < damagedAt;
    if (!isEntry) continue;
    passTo(index);
    found.push([parseTree(key)!.value, whole.value]);
    end = start + whole.length;
  }
  // A file that ends with its closing bracket was not cut off, so any text left over is a broken
  // entry.
  const count = (mark: string): number => code.split(mark).length;
  const [open, close] = isArray ? ["[", "]"] : ["{", "}"];
  if (code.trimEnd().endsWith(close) && count(open) <= count(close)) {
    passTo(code.trimEnd().length - 1);
  }
  return {
    value: isArray ? found.map(([, value]) => value) : Object.fromEntries(found),
    damage: { line: text.slice(0, damagedAt).split("\n").length, broken },
  };
}

/** Parses JSON that may have comments or damage. Throws if the text is not JSON at all. */
export function parseLoosely(text: string): Parsed {
  if (withoutComments(text).trim() === "") return { value: undefined };
  // A power cut can leave a file at its full length, but filled with zeros.
  if (/^\0+$/.test(text)) return { value: undefined, damage: { line: 1, broken: [] } };
  try {
    return { value: JSON.parse(text, keepDigits) };
  } catch (error) {
    const errors: ParseError[] = [], root = parseTree(text, errors, LENIENT);
    // Missing commas are forgiven, since they lose no data.
    if (
      root?.children && errors.every(({ error }) => printParseErrorCode(error) === "CommaExpected")
    ) return { value: valueOf(root, text) };
    // Recovery is tried only on a text that begins as Sonal's own files do.
    if (!root?.children || !/^\s*(?:\[\s*\{|\{\s*"|[[{][\s\0]*$)/.test(withoutComments(text))) {
      throw error;
    }
    return recover(root, text, errors[0]!.offset);
  }
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/**
 * Removes the value at `path`. jsonc-parser's own removal would delete the neighbours' comments
 * too.
 */
function without(text: string, path: Path): string {
  const value = findNodeAtLocation(parseTree(text, [], LENIENT)!, path)!;
  const { offset, length } = value.parent!.type === "property" ? value.parent! : value;
  const code = withoutComments(text), end = offset + length;
  const following = /^\s*,/.exec(code.slice(end)),
    start = text.slice(0, offset).replace(/\n[ \t]*$/, "");
  if (!following) return start + text.slice(end);
  return start + text.slice(end, end + following[0].length - 1) +
    text.slice(end + following[0].length);
}

function edited(text: string, path: Path, old: unknown, value: unknown): string {
  if (same(old, value)) return text;
  if (value === undefined) return without(text, path);
  if (isObject(old) && isObject(value)) {
    const keys = new Set([...Object.keys(old), ...Object.keys(value)]);
    return [...keys].reduce(
      (text, key) => edited(text, [...path, key], old[key], value[key]),
      text,
    );
  }
  if (!Array.isArray(old) || !Array.isArray(value)) {
    return applyEdits(text, modify(text, path, value, LAYOUT));
  }
  if (old.length === value.length) {
    return old.reduce((text, item, i) => edited(text, [...path, i], item, value[i]), text);
  }
  const differing = old.findIndex((item, i) => !same(item, value[i])),
    at = differing < 0 ? old.length : differing;
  if (old.length > value.length) {
    return edited(without(text, [...path, at]), path, old.toSpliced(at, 1), value);
  }
  const inserted = applyEdits(
    text,
    modify(text, [...path, at], value[at], { ...LAYOUT, isArrayInsertion: true }),
  );
  return edited(inserted, path, old.toSpliced(at, 0, value[at]), value);
}

/**
 * Serialises a value. If `oldText` has comments, only the changed parts are rewritten, so that the
 * comments survive.
 */
export function textOf(value: unknown, oldText: string): string {
  const plain = JSON.stringify(value, null, 2) + "\n";
  const old = parseLoosely(oldText);
  if (old.damage) {
    const kept = old.damage.broken.map((part) =>
      `// Sonal could not read this. Mend it, and move it in below.\n${
        part.replaceAll("\0", "").replace(/^/gm, "// ")
      }\n`
    );
    return kept.join("") + plain;
  }
  if (withoutComments(oldText) === oldText) return plain;
  if (old.value === undefined) return `${oldText}\n${plain}`;
  const text = edited(oldText, [], old.value, value) + "\n", check = parseLoosely(text);
  // Keys are sorted for the comparison, since their order does not matter.
  const sorted = (_: string, part: unknown): unknown =>
    isObject(part) && !("rawJSON" in part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => a < b ? -1 : 1))
      : part;
  return !check.damage && JSON.stringify(check.value, sorted) === JSON.stringify(value, sorted)
    ? text
    : plain;
}

// Matches control characters, which can drive a terminal, and direction overrides, which can
// reorder the text around them.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const MAX_QUOTED = 300;
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** Reads text of unknown encoding: as UTF-8 if it is valid as such, and else as Windows-1252. */
export function decodeLoosely(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** `text` on one line, with nothing that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/[\t\r\n]+/g, " ").replace(UNSAFE, "\ufffd");
}

function render(value: unknown): string {
  if (typeof value === "string") return `"${value}"`;
  if (typeof value !== "object" || value === null) return String(value);
  return Deno.inspect(value, { depth: 1, iterableLimit: 6, breakLength: Infinity, compact: true });
}

/**
 * Formats any value for an error message: quoted if it is a string, shortened, and safe to print.
 */
export function quote(value: unknown): string {
  const text = render(value);
  const short = text.length > MAX_QUOTED ? `${text.slice(0, 150)}…${text.slice(-150)}` : text;
  return short.replace(UNSAFE, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

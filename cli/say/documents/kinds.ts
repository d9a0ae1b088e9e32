import { decodeText } from "../../../src/support/text_file.ts";

/** A file's kind is told from this many of its first bytes. */
export const SNIFFED_BYTES = 1024;
/** Text has a smaller share of control characters than this, and compressed data a larger one. */
const MAX_CONTROLS = 0.03;

/** Each pattern matches the first bytes of a kind of file, read as Latin-1. */
const SIGNATURES: [RegExp, string][] = [
  [/^%PDF-/, "a PDF"],
  [/^\{\\rtf/, "an RTF document"],
  [/^\xd0\xcf.\xe0/, "an Office document"],
  [/^.{60}BOOKMOBI/s, "a Kindle book"],
  [/^\x89PNG|^\xff\xd8\xff|^GIF8[79]a|^RIFF....WEBP/s, "a picture"],
  [/^RIFF....(?:WAVE|AVI )|^fLaC|^OggS\0|^ID3.\0|^\0...ftyp/s, "sound or video"],
  [/^.\x8b|^\xfd7zXZ|^BZh\d1AY|^7z\xbc/s, "an archive"],
];
const PAGE_START =
  /^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^]{0,900}?-->\s*)*<(?:!doctype\s+html|html|head|body)[\s>]/i;

const latin1 = (bytes: Uint8Array): string =>
  String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES));

export const isZip = (bytes: Uint8Array): boolean =>
  ["PK\x03\x04", "PK\x05\x06"].includes(latin1(bytes).slice(0, 4));

/** Markdown may begin with a tag too, so a mere fragment counts only if its name says that it is. */
export function isHtml(text: string, path = ""): boolean {
  return PAGE_START.test(text.slice(0, 4 * SNIFFED_BYTES)) ||
    /\.x?html?$/i.test(path) && /<\w+[ >]/.test(text) ||
    /^\s*<(?:p|div|h1|article|section|main|meta|title)[ >]/i.test(text) &&
      />\s*$/.test(text.slice(-40)) &&
      !/^#+ /m.test(text);
}

/** Names the kind of a file that holds no text, or gives null. */
export function binaryKind(bytes: Uint8Array): string | null {
  const start = latin1(bytes), known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) return known[1];
  const text = decodeText(bytes.subarray(0, SNIFFED_BYTES));
  // Terminals' colour codes begin with an escape, and so are not counted.
  const controls = [...text.matchAll(/[^\P{Cc}\s]|\p{Co}|\p{Cn}/gu)].filter(([mark]) =>
    mark !== "\x1b"
  );
  return controls.length > Math.max(2, MAX_CONTROLS * text.length) ? "not text" : null;
}

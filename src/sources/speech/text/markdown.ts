// Each rule looks only at what is next to a Markdown mark, never for its closing partner. So text
// can be cleaned a sentence at a time as it arrives, and a stray mark cannot swallow the words
// after it.
import { decodeHTMLStrict } from "npm:entities@^8.0.0/decode";

/** Matches the start of a Markdown block, which cannot be the continuation of a wrapped line. */
export const BLOCK_START =
  /^[ \t>]*(?:#{1,6}\s|[-*+•]\s|\d{1,3}[.)]\s|\||```|~~~|[-=*_]{3}|<!--|<style|<script)/;
/** Matches a line that the next line cannot continue: a heading, a table row or a code fence. */
export const WHOLE_LINE = /^[ \t>]*(?:#{1,6}\s|\||```|~~~)/;

const TAGS =
  "a|b|i|u|p|em|strong|code|pre|kbd|su[bp]|span|div|details|summary|[uo]l|li|h[1-6r]|br|img";
const TAG = new RegExp(`</?(?:${TAGS})(?:\\s+[\\w-]+=(?:"[^"]*"|'[^']*'))*\\s*/?>`, "gi");

const decodeEntity = (entity: string): string => decodeHTMLStrict(entity);

function withoutBlockMarks(text: string): string {
  return text
    .replace(/^[ \t>]+/, "")
    .replace(/^(?:```|~~~)[`~]*[\w+#-]*\s*$/, "")
    .replace(/^#{1,6}\s+/, "")
    .replace(/^[-*+•]\s+(?:\[[ xX]\]\s+)?/, "")
    .replace(/^(\d{1,3})[.)]\s+/, "$1, ")
    .replace(/^\[\^(\w+)\]:/, "Note $1:");
}

/**
 * Strips the Markdown from a stretch of text. Code is kept, but the URL behind a link's text is
 * not.
 */
export function withoutMarkdown(text: string, startsLine: boolean): string {
  return (startsLine ? withoutBlockMarks(text) : text)
    .replace(/\n[ \t>]*/g, " ")
    .replace(TAG, " ")
    .replace(/<((?:https?:\/\/|mailto:|[\w.+-]+@)[^\s>]+)>/g, "$1")
    .replace(/\]\((?:[^\s()]|\([^\s()]*\))*(?: "[^"]*")?\)/g, "")
    .replace(/\[\^\w+\]/g, "")
    .replace(/\\?!?\[|\\?\]/g, " ")
    .replace(/\\([\\`*_{}()#+.!|~<>-])/g, "$1")
    .replace(/(?<=[\d)]|(?<![\w*])[a-z])(?<!\*\*[^*\s]+)(?:\*\*| \*\* )(?=-?\d|[a-z]\b)/g, "^")
    .replace(/(?<=\d) ?\* ?(?=\d)/g, " × ")
    .replace(/[*`]+|~~+|#{2,}/g, "")
    .replace(/:?[-=]{3,}:?/g, " ")
    .replace(/^\s*\||\|\s*$/g, "")
    .replace(/\s*\|+\s*/g, ", ")
    .replace(/&#?\w+;/g, decodeEntity);
}

import { Parser } from "npm:htmlparser2@^12.0.0";
import { decodeText, isInCodePage } from "../../../src/support/text_file.ts";

const names = (list: string): Set<string> => new Set(list.split(" "));
const UNREAD = names("script style template svg noscript nav iframe select button rt rp title");
const BLOCKS = names(
  "p div section article main header footer aside blockquote pre figure figcaption table ul ol dl hr address details summary",
);
const LINES = names("li tr dt dd");

/** A page's words as Markdown, with only its headings and its paragraphs kept. */
export interface Page {
  text: string;
  title: string | undefined;
}

function decode(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  const declared = /(?:charset|encoding)=["']?([\w-]+)/i.exec(text.slice(0, 1024))?.[1];
  try {
    const isOther = declared && !/^utf/i.test(declared) && isInCodePage(bytes);
    return isOther ? new TextDecoder(declared).decode(bytes) : text;
  } catch {
    return text;
  }
}

function isUnread(tag: string, attributes: Record<string, string>): boolean {
  const { "aria-hidden": isHidden, "epub:type": type = "", role = "", style = "" } = attributes;
  return UNREAD.has(tag) || "hidden" in attributes || isHidden === "true" ||
    /noteref|pagebreak/.test(type + role) || /display:\s*none/.test(style);
}

export function readHtml(bytes: Uint8Array): Page {
  const parts: string[] = [];
  /** How many elements are open, and how many were when an unread one or a heading began. */
  let depth = 0, unreadAt = Infinity, headingAt = Infinity, title: string | undefined;
  let openTag = "";
  const parser = new Parser({
    onopentag(tag, attributes) {
      if (isUnread(openTag = tag, attributes)) unreadAt = Math.min(unreadAt, depth);
      if (++depth > unreadAt) return;
      if (/^h[1-6]$/.test(tag)) {
        parts.push(`\n\n${"#".repeat(Number(tag[1]))} `);
        headingAt = depth;
      } else if (depth > headingAt) parts.push(tag === "br" ? " " : "");
      else {parts.push(
          BLOCKS.has(tag) ? "\n\n" : LINES.has(tag) ? "\n- " : tag === "br" ? "\n" : "",
        );}
    },
    ontext(text) {
      if (openTag === "title" && unreadAt === depth - 1) title = (title ?? "") + text;
      if (depth <= unreadAt) parts.push(text.replace(/[ \t\r\n\f]+/g, " "));
    },
    onclosetag(tag) {
      openTag = "";
      if (depth <= unreadAt && depth <= headingAt) {
        parts.push(
          BLOCKS.has(tag) || depth === headingAt ? "\n\n" : /^t[dh]$/.test(tag) ? " | " : "",
        );
      }
      if (depth === headingAt) headingAt = Infinity;
      if (--depth === unreadAt) unreadAt = Infinity;
    },
  }, { recognizeSelfClosing: true, recognizeCDATA: true });
  parser.end(decode(bytes));
  const text = parts.join("").replace(/ {2,}/g, " ").replace(/ ?\n ?/g, "\n")
    .replace(/^(?:-|#+)$/gm, "").replace(/\n{3,}/g, "\n\n").trim();
  return { text, title: title?.replace(/\s+/g, " ").trim() || undefined };
}

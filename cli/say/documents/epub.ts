import { posix } from "node:path";
import { Unzip, UnzipInflate, unzipSync } from "npm:fflate@^0.8.4";
import { DomUtils, parseDocument } from "npm:htmlparser2@^12.0.0";
import { messageOf } from "../../../src/api/error.ts";
import { LIMITS } from "../../../src/api/limits.ts";
import { concatenate } from "../../../src/sources/decode/bytes/byte_source.ts";
import { withPlainSpaces } from "../../../src/sources/speech/text/plain_spaces.ts";
import { quote } from "../../../src/support/text.ts";
import { decodeText } from "../../../src/support/text_file.ts";
import type { Chapter, Document } from "./types.ts";
import { readHtml } from "./html.ts";
import { binaryKind } from "./kinds.ts";

/** These parts of a book hold no words, and are never unpacked. */
const WORDLESS = /\.(?:jpe?g|png|gif|webp|bmp|[ot]tf|woff2?|css|js|mp[34]|m4a|ogg|opus)$/i;
/** Deflate unpacks to about a thousand times its size at most, so one step cannot pass the limit far. */
const STEP_BYTES = 8192;

type Files = Map<string, Uint8Array>;
type Element = ReturnType<typeof DomUtils.findAll>[number];

function unpack(zip: Uint8Array): Files {
  const files: Files = new Map();
  const check = (bytes: number): void => {
    if (bytes <= LIMITS.unpacked_bytes) return;
    throw new Error(`it unpacks to over ${LIMITS.unpacked_bytes / 2 ** 20} MB of text.`);
  };
  let declared = 0, unpacked = 0, failure: unknown;
  unzipSync(zip, {
    filter: (
      { name, originalSize },
    ) => (check(declared += WORDLESS.test(name) ? 0 : originalSize), false),
  });
  // The sizes that a zip declares may be false, so the real ones are counted too.
  const unzip = new Unzip((file) => {
    if (WORDLESS.test(file.name)) return;
    const parts: Uint8Array[] = [];
    file.ondata = (error, part, isLast) => {
      if (error) return void (failure = error);
      unpacked += part.length;
      parts.push(part);
      if (isLast) files.set(file.name.normalize(), concatenate(parts));
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < zip.length; at += STEP_BYTES) {
    unzip.push(zip.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= zip.length);
    if (failure) throw failure;
    check(unpacked);
  }
  return files;
}

/** Finds elements by their names without any prefix, since books differ in their namespaces. */
function elementsIn(parents: Element["children"], name: string): Element[] {
  return DomUtils.findAll((element) => element.name.replace(/^.*:/, "") === name, parents);
}

const parse = (bytes?: Uint8Array): Element["children"] =>
  bytes ? parseDocument(decodeText(bytes), { xmlMode: true }).children : [];

const textOf = (element?: Element): string =>
  element ? DomUtils.textContent(element).replace(/\s+/g, " ").trim() : "";

/** Gives the path within the book that a link from the file `base` leads to. */
function pathFrom(base: string, link = ""): string {
  const escaped = link.replace(/#.*/, "");
  const path = escaped.replace(
    /(?:%[\da-f]{2})+/gi,
    (bytes) => new TextDecoder().decode(Uint8Array.fromHex(bytes.replaceAll("%", ""))),
  );
  return posix.join(posix.dirname(base), path).normalize();
}

/** Reads the table of contents, of EPUB 3 or of EPUB 2, as the first title that each file is given. */
function titlesIn(files: Files, path: string | undefined): Map<string, string> {
  const tree = parse(files.get(path ?? "")), [nav] = elementsIn(tree, "nav");
  const entries = nav
    ? elementsIn([nav], "a").map((link) => [link.attribs.href, textOf(link)])
    : elementsIn(tree, "navPoint").map(({ children }) => [
      elementsIn(children, "content")[0]?.attribs.src,
      textOf(elementsIn(children, "text")[0]),
    ]);
  return new Map(entries.reverse().map(([link, title]) => [pathFrom(path!, link), title!]));
}

function bookOf(files: Files): Document {
  const [root] = elementsIn(parse(files.get("META-INF/container.xml")), "rootfile");
  const rootPath = root?.attribs["full-path"]?.normalize() ?? "", tree = parse(files.get(rootPath));
  if (tree.length === 0) throw new Error("it is a zip of some other kind, and not an EPUB.");
  const items = elementsIn(tree, "item").map(({ attribs }) => attribs);
  const contents = items.find(({ properties }) => /\bnav\b/.test(properties ?? "")) ??
    items.find((item) => item["media-type"] === "application/x-dtbncx+xml");
  const titles = titlesIn(files, contents && pathFrom(rootPath, contents.href));
  const paths = new Map(items.map(({ id, href }) => [id, pathFrom(rootPath, href)]));
  // A spine that named one file many times could pass the limit on what is unpacked.
  const spine = new Set(
    elementsIn(tree, "itemref").filter(({ attribs }) => attribs.linear !== "no")
      .map(({ attribs }) => paths.get(attribs.idref) ?? ""),
  );
  const chapters: Chapter[] = [];
  let content = "";
  for (const path of spine) {
    if (WORDLESS.test(path)) continue;
    const bytes = files.get(path);
    if (!bytes) throw new Error(`its part ${quote(path)} is missing.`);
    if (binaryKind(bytes)) throw new Error("its text is encrypted, as by DRM.");
    const { text } = readHtml(bytes);
    if (!/[\p{L}\p{N}]/u.test(text)) continue;
    const title = titles.size > 0 ? titles.get(path) : /^#+ (.+)/m.exec(text)?.[1];
    if (title) chapters.push({ title, offset: content.length });
    content += withPlainSpaces(text) + "\n\n";
  }
  return { content, chapters, title: textOf(elementsIn(tree, "title")[0]) || undefined };
}

/** Reads a book's text in its order of reading. `name` is its name in errors. */
export function readEpub(zip: Uint8Array, name: string): Document {
  try {
    return bookOf(unpack(zip));
  } catch (error) {
    throw new Error(`${name} cannot be read: ${messageOf(error)}`);
  }
}

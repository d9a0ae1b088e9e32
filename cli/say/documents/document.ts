import { basename } from "node:path";
import { LIMITS } from "../../../src/api/limits.ts";
import { concatenate } from "../../../src/sources/decode/bytes/byte_source.ts";
import { fileFailure } from "../../../src/sources/decode/locate.ts";
import { withPlainSpaces } from "../../../src/sources/speech/text/plain_spaces.ts";
import { quote } from "../../../src/support/text.ts";
import { decodeText, decodeTextStream } from "../../../src/support/text_file.ts";
import { binaryKind, isHtml, isZip, SNIFFED_BYTES } from "./kinds.ts";
import type { Document } from "./types.ts";

/** A text's chapters are its headings of the highest level that has more than one. */
function withChapters(written: string, title: string | undefined): Document {
  const content = withPlainSpaces(written);
  const headings = [...content.matchAll(/^```[^]*?^```|^(#{1,3}) +(.+)/gm)];
  const levels = ["#", "##", "###"].map((marks) => headings.filter((match) => match[1] === marks));
  const chapters = (levels.find(({ length }) => length > 1) ?? [])
    .map(({ 2: title, index }) => ({ title: title!.replace(/[*`#]/g, "").trim(), offset: index }));
  return { content, title, chapters };
}

async function documentOf(bytes: Uint8Array, name: string, path?: string): Promise<Document> {
  if (isZip(bytes)) return (await import("./epub.ts")).readEpub(bytes, name);
  const title = path && basename(path).replace(/\.\w+$/, ""), text = decodeText(bytes);
  if (!isHtml(text, path)) return withChapters(text, title);
  const page = (await import("./html.ts")).readHtml(bytes);
  return withChapters(page.text, page.title ?? title);
}

function checkSize(bytes: number, name: string): void {
  if (bytes <= LIMITS.document_bytes) return;
  throw new Error(`${name} is over the limit of ${LIMITS.document_bytes / 2 ** 20} MB.`);
}

async function* after<Item>(first: Item, rest: AsyncIterable<Item>): AsyncGenerator<Item> {
  yield first;
  yield* rest;
}

/** With `asItArrives`, plain text is not waited for. Other kinds can only be read whole. */
async function read(
  input: ReadableStream<Uint8Array>,
  name: string,
  asItArrives: boolean,
  path?: string,
): Promise<Document> {
  const chunks = input[Symbol.asyncIterator](), seen: Uint8Array[] = [];
  let size = 0;
  async function readMore(): Promise<boolean> {
    const { value, done } = await chunks.next();
    if (!done) checkSize(size += (seen.push(value), value.length), name);
    return !done;
  }
  // Markup is told by its first tags, which may come in several chunks.
  const isUnclear = (): boolean =>
    size < SNIFFED_BYTES && /^\s*(?:$|<|%|PK)/.test(decodeText(concatenate(seen)));
  while (isUnclear() && await readMore());
  const start = concatenate(seen), kind = !isZip(start) && binaryKind(start);
  if (kind) throw new Error(`${name} is ${kind}. Sonal reads text, Markdown, HTML and EPUB.`);
  if (asItArrives && !isZip(start) && !isHtml(decodeText(start))) {
    return { content: decodeTextStream(after(start, chunks)), chapters: [] };
  }
  while (await readMore());
  return await documentOf(concatenate(seen), name, path);
}

export function readStandardInput(): Promise<Document> {
  return read(Deno.stdin.readable, "Standard input", true);
}

/** Reads a file of text, Markdown, HTML or EPUB, which is told by its content. */
export async function readDocument(path: string): Promise<Document> {
  const name = quote(path),
    failed = (error: unknown): never => {
      throw fileFailure(error, name);
    };
  const { size, isDirectory } = await Deno.stat(path).catch(failed);
  if (isDirectory) throw new Error(`${name} is a folder, not a file.`);
  checkSize(size, name);
  return await read((await Deno.open(path).catch(failed)).readable, name, false, path);
}

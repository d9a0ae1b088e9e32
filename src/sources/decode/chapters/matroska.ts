import { type ByteSource, readBytes } from "../bytes/byte_source.ts";
import { unsigned } from "../inspect/binary.ts";
import { type Chapter, MAX_TITLE_BYTES } from "./chapter.ts";

const ID = {
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seekId: 0x53ab,
  seekPosition: 0x53ac,
  cluster: 0x1f43b675,
  chapters: 0x1043a770,
  edition: 0x45b9,
  isDefault: 0x45db,
  atom: 0xb6,
  start: 0x91,
  isHidden: 0x98,
  isEnabled: 0x4598,
  display: 0x80,
  title: 0x85,
};
const MAX_DEPTH = 8;

/** An element's id, and where its content lies in the file. */
interface Element {
  id: number;
  from: number;
  to: number;
}

/** A number's first byte gives its width, by how many zeros it begins with. */
const widthOf = (byte = 0): number => Math.clz32(byte) - 23;

async function* childrenOf(
  bytes: ByteSource,
  parent: Omit<Element, "id">,
): AsyncGenerator<Element> {
  for (let at = parent.from; at < parent.to;) {
    const head = await readBytes(bytes, at, 12);
    const idWidth = widthOf(head[0]), width = widthOf(head[idWidth]);
    if (idWidth > 4 || width > 8) return;
    const size = (head[idWidth]! & 0xff >> width) * 256 ** (width - 1) +
      unsigned(head, idWidth + 1, width - 1, "big");
    // A size of all ones is unknown, so the element runs to its parent's end.
    const from = at + idWidth + width, isOpen = size >= 2 ** (7 * width) - 1;
    at = isOpen ? parent.to : Math.min(from + size, parent.to);
    yield { id: unsigned(head, 0, idWidth, "big"), from, to: at };
  }
}

async function child(bytes: ByteSource, parent: Element, id: number): Promise<Element | undefined> {
  for await (const element of childrenOf(bytes, parent)) if (element.id === id) return element;
}

async function numberIn(bytes: ByteSource, parent: Element, id: number): Promise<number | null> {
  const element = await child(bytes, parent, id);
  if (!element) return null;
  const width = Math.min(element.to - element.from, 8);
  return unsigned(await readBytes(bytes, element.from, width), 0, width, "big");
}

/** Finds the chapters before the sound, or wherever the segment's index says that they are. */
async function findChapters(bytes: ByteSource, segment: Element): Promise<Element | undefined> {
  const indexes: Element[] = [];
  for await (const element of childrenOf(bytes, segment)) {
    if (element.id === ID.chapters) return element;
    if (element.id === ID.seekHead) indexes.push(element);
    if (element.id === ID.cluster) break;
  }
  for (const index of indexes) {
    for await (const entry of childrenOf(bytes, index)) {
      const id = await numberIn(bytes, entry, ID.seekId);
      if (id !== ID.chapters && (id !== ID.seekHead || indexes.length >= MAX_DEPTH)) continue;
      const from = segment.from + (await numberIn(bytes, entry, ID.seekPosition) ?? 0);
      const { value } = await childrenOf(bytes, { from, to: segment.to }).next();
      if (value?.id === ID.chapters) return value;
      if (value?.id === ID.seekHead) indexes.push(value);
    }
  }
}

async function* atomsIn(bytes: ByteSource, parent: Element, depth = 0): AsyncGenerator<Chapter> {
  for await (const atom of childrenOf(bytes, parent)) {
    if (atom.id !== ID.atom || await numberIn(bytes, atom, ID.isEnabled) === 0) continue;
    const start = await numberIn(bytes, atom, ID.start);
    if (start !== null && !await numberIn(bytes, atom, ID.isHidden)) {
      const display = await child(bytes, atom, ID.display);
      const { from, to } = display && await child(bytes, display, ID.title) || { from: 0, to: 0 };
      const text = await readBytes(bytes, from, Math.min(to - from, MAX_TITLE_BYTES));
      yield { title: new TextDecoder().decode(text), startMs: start / 1e6 };
    }
    if (depth < MAX_DEPTH) yield* atomsIn(bytes, atom, depth + 1);
  }
}

/** Reads the chapters of the default edition, with those that are nested in others. */
export async function* matroskaChapters(bytes: ByteSource, start: number): AsyncGenerator<Chapter> {
  const file = { id: 0, from: start, to: bytes.size ?? Infinity };
  const segment = await child(bytes, file, ID.segment);
  const chapters = segment && await findChapters(bytes, segment);
  if (!chapters) return;
  let edition: Element | undefined;
  for await (const each of childrenOf(bytes, chapters)) {
    if (each.id !== ID.edition) continue;
    const isDefault = await numberIn(bytes, each, ID.isDefault);
    if (isDefault || !edition) edition = each;
    if (isDefault) break;
  }
  if (edition) yield* atomsIn(bytes, edition);
}

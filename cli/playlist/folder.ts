import { extname, join } from "node:path";
import { fileBytes } from "../../src/decode/bytes/file_bytes.ts";
import { inspect } from "../../src/decode/inspect/inspect.ts";

const AUDIO_EXTENSIONS = /^\.(aac|aif[cf]?|au|caf|flac|m4[ab]|mp[23]|og[ag]|opus|w64|wav|wma)$/i;

const collator = new Intl.Collator("en", { numeric: true });

/** As people sort names: 2 before 10, and `a.wav` before `a 2.wav`. */
export function naturalOrder(a: string, b: string): number {
  const stem = (name: string): string => name.slice(0, name.length - extname(name).length);
  return collator.compare(stem(a), stem(b)) || collator.compare(a, b);
}

/** A file named as audio is kept even if it is broken, so that it is reported and not just missed. */
async function isMeantToPlay(path: string, size: number): Promise<boolean> {
  if (AUDIO_EXTENSIONS.test(extname(path))) return true;
  const bytes = await fileBytes(path, size);
  try {
    return typeof await inspect(bytes) !== "string";
  } finally {
    bytes.close();
  }
}

/** The audio in a folder and in those below it, leaving out covers, notes and hidden files. */
export async function audioFilesIn(folder: string, visited = new Set<string>()): Promise<string[]> {
  const real = await Deno.realPath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = (await Array.fromAsync(Deno.readDir(folder))).map(({ name }) => name);
  const files: string[] = [];
  for (const name of names.filter((name) => !name.startsWith(".")).sort(naturalOrder)) {
    const path = join(folder, name);
    try {
      const { isDirectory, isFile, size } = await Deno.stat(path);
      if (isDirectory) files.push(...await audioFilesIn(path, visited));
      else if (isFile && await isMeantToPlay(path, size)) files.push(path);
    } catch {
      // Trying to play it will say what is wrong.
      files.push(path);
    }
  }
  return files;
}

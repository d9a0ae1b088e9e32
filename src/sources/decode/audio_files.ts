import { extname } from "node:path";
import { inspectFile } from "./inspect/inspect.ts";

const AUDIO_EXTENSIONS = /^\.(aac|aif[cf]?|au|caf|flac|m4[ab]|mp[23]|og[ag]|opus|w64|wav|wma)$/i;

/** The collator is created on first use, because it maps in megabytes of tables. */
let collator: Intl.Collator | undefined;

/** Compares file names as people sort them: 2 before 10, and `a.wav` before `a 2.wav`. */
export function naturalOrder(a: string, b: string): number {
  const stem = (name: string): string => name.slice(0, name.length - extname(name).length);
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(stem(a), stem(b)) || collator.compare(a, b);
}

/**
 * Whether a file is audio by its extension or its content. A broken file with an audio extension
 * counts, so that it is reported and not silently skipped.
 */
export async function isMeantToPlay(path: string, size: number): Promise<boolean> {
  return AUDIO_EXTENSIONS.test(extname(path)) || await inspectFile(path, size) !== null;
}

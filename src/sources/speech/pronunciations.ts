import { join } from "node:path";
import { isGranted, optionalVariable } from "../../support/environment.ts";
import { messageOf } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { appFolder } from "../../support/folders.ts";
import { quote } from "../../support/text.ts";
import { decodeText } from "../../support/text_file.ts";

type Pronunciation = [written: string, said: string];

const WORD_START = /(?<![\p{L}\p{M}\p{N}])\S/gu, WITHIN_WORD = /^[\p{L}\p{M}\p{N}]/u;

const canonical = (text: string): string =>
  text.normalize("NFKC").replace(/[‘’]/g, "'").replace(/\s+/g, " ").trim();

/**
 * Parses a line such as `nginx = engine x` into its two sides. Returns null if it is not of that
 * form.
 */
export function parseEntry(line: string): Pronunciation | null {
  const [, written, said] = /^(.+?) = (.*)$/.exec(line) ?? /^(.+?)[=\t](.*)$/.exec(line) ?? [];
  const bare = (side: string): string => side.trim().replace(/^["“](.*)["”]$/, "$1");
  return written?.trim() && said?.trim() ? [bare(written), bare(said)] : null;
}

function defaultFile(): string | null {
  const named = optionalVariable("STILLPOINT_DATA_PATH");
  try {
    const path = (named || isGranted({ name: "env" })) &&
      join(named ?? appFolder("data"), "pronunciations.txt");
    return path && isGranted({ name: "read", path }) ? path : null;
  } catch {
    return null;
  }
}

/**
 * Reads the user's pronunciations file. It is read for each text, so that a change to it takes
 * effect at once.
 */
async function savedEntries(warn: (message: string) => void): Promise<Pronunciation[]> {
  const named = optionalVariable("SONAL_PRONUNCIATIONS"), path = named ?? defaultFile();
  if (!path) return [];
  const text = await Deno.readFile(path).then(decodeText, (error) => {
    if (named || !(error instanceof Deno.errors.NotFound)) {
      warn(
        `The pronunciations in ${quote(path)} could not be read: ${
          messageOf(error).replace(/ \(os error.*/s, "")
        }.`,
      );
    }
    return "";
  });
  const entries = text.replaceAll("\x1a", "").split(/\r\n?|[\n\x85\u2028]/).flatMap((line, i) => {
    if (/^\s*(?:#|$)/.test(line)) return [];
    const entry = parseEntry(line.replace(/\s#\s.*/, "").trim());
    if (!entry) {
      warn(`Line ${i + 1} of ${quote(path)} is left out. It should be like: nginx = engine x`);
    }
    return entry ? [entry] : [];
  });
  if (entries.length > LIMITS.pronunciations) {
    warn(`Only the first ${LIMITS.pronunciations} pronunciations in ${quote(path)} are used.`);
  }
  return entries.slice(0, LIMITS.pronunciations);
}

/**
 * Returns a function that applies the user's pronunciations to a text. An entry with a capital
 * letter matches only with that case.
 */
export async function respeller(
  given: Record<string, string> = {},
  warn: (message: string) => void,
): Promise<(text: string) => string> {
  const tables = [Object.entries(given), await savedEntries(warn)].map((entries) =>
    new Map(entries.map(([written, said]) => [canonical(written), said]))
  );
  // Entries are looked up by length, because one pattern of thousands of words would block the
  // audio thread.
  const lengths = [...new Set(tables.flatMap((table) => [...table.keys()]).map((w) => w.length))]
    .filter(Boolean).sort((a, b) => b - a);

  function longestAt(text: string, start: number): [end: number, said: string] | undefined {
    for (const length of lengths) {
      const end = start + length;
      if (end > text.length || WITHIN_WORD.test(text.slice(end, end + 2))) continue;
      const word = text.slice(start, end).replace(/[‘’]/g, "'");
      for (const table of tables) {
        const said = table.get(word) ?? table.get(word.toLowerCase());
        if (said !== undefined) return [end, said];
      }
    }
  }

  if (lengths.length === 0) return (text) => text;
  return (text) => {
    let respelt = "", done = 0;
    for (const { index } of text.matchAll(WORD_START)) {
      const found = index >= done && longestAt(text, index);
      if (!found) continue;
      respelt += text.slice(done, index) + found[1];
      done = found[0];
    }
    return respelt + text.slice(done);
  };
}

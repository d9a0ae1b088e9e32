import { type Entry, lengthOf, linesOf } from "./entry.ts";

/**
 * Parses a PLS playlist. Entries are ordered by their numbers, whatever order the lines are in and
 * whatever the count says.
 */
export function parsePls(text: string): Entry[] {
  const fields = new Map<number, Record<string, string>>();
  for (const line of linesOf(text)) {
    const [, key, number, value] = /^(file|title|length) ?(\d{1,9})\s*=(.*)$/is.exec(line) ?? [];
    if (key) {
      fields.set(Number(number), {
        ...fields.get(Number(number)),
        [key.toLowerCase()]: value!.trim(),
      });
    }
  }
  return [...fields].sort(([a], [b]) => a - b).flatMap(([, { file, title, length }]) =>
    file ? [{ location: file, title: title || null, ...lengthOf(Number(length)) }] : []
  );
}

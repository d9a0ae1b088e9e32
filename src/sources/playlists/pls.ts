import { type Entry, lengthOf, linesOf } from "./entry.ts";

/** A name may hold ; and # too, so a comment counts only after a whole URL or a file's extension. */
function withoutComment(value: string): string {
  const at = value.search(/(?<=\S)\s+[;#]/),
    name = value.slice(0, at),
    rest = value.slice(at).trim();
  const isWhole = /^\w+:\/\/\S+$|\.[a-z][a-z\d]{1,4}$/i.test(name);
  return at > 0 && isWhole && (/^.\s/.test(rest) || !/\.\w{2,5}$/.test(rest)) ? name : value;
}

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
    file
      ? [{
        location: withoutComment(file),
        title: title || null,
        ...lengthOf(parseFloat(length ?? "")),
      }]
      : []
  );
}

import { join, parse } from "node:path";
import { exists } from "../../src/support/exists.ts";
import { naturalOrder } from "../../src/sources/decode/audio_files.ts";

function matchesIn(folder: string, pattern: string): string[] {
  if (!/[*?]/.test(pattern)) return [join(folder, pattern)];
  // Brackets are common in the names of songs, and mean nothing to Windows.
  const wanted = new RegExp(
    `^(?!\\.)${
      pattern.split(/([*?])/).map((part) => ({ "*": ".*", "?": "." })[part] ?? RegExp.escape(part))
        .join("")
    }$`,
    "iu",
  );
  try {
    return [...Deno.readDirSync(folder || ".")].map(({ name }) => name).filter((name) =>
      wanted.test(name)
    ).sort(naturalOrder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/**
 * Expands `*` and `?` into the matching files. An operand that matches none is returned unchanged.
 */
function expand(operand: string): string[] {
  if (!/[*?]/.test(operand) || /^\w\w+:\//.test(operand)) return [operand];
  const { root } = parse(operand);
  const paths = operand.slice(root.length).split(/[\\/]/).reduce(
    (folders, part) => folders.flatMap((folder) => matchesIn(folder, part)),
    [root],
  ).filter(exists);
  return paths.length > 0 ? paths : [operand];
}

/**
 * Expands wildcards on Windows, whose shells leave that to each program. On other systems, a
 * wildcard that reaches Sonal was quoted.
 */
export function expandAll(operands: string[], os: string = Deno.build.os): string[] {
  return os === "windows" ? operands.flatMap(expand) : operands;
}

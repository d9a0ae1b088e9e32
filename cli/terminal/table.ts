import { printable } from "../../src/support/text.ts";

/**
 * Formats rows as aligned columns. Only the last column may hold wide characters, since it alone is
 * not padded.
 */
export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map(printable));
  const width = (column: number): number =>
    Math.max(...cells.map((row) => row[column]?.length ?? 0));
  return cells.map((row) =>
    row.map((cell, column) => cell.padEnd(width(column))).join("  ").trimEnd()
  ).join("\n");
}

/**
 * Formats JSON for a terminal, escaping the C1 control characters that `stringify` leaves alone.
 */
export function json(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    /[\u007f-\u009f]/g,
    (c) => `\\u00${c.charCodeAt(0).toString(16)}`,
  );
}

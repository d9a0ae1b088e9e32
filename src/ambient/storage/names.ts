/** Reduces a name to what must match for it to be found. */
export function foldName(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[\s-]+/g, " ").trim();
}

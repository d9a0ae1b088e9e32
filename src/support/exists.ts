/** Whether something exists at `path`. Also false if Deno may not read the path. */
export function exists(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

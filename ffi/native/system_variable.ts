import { fromCString, toCString } from "./c_string.ts";
import { isGranted } from "../../src/support/environment.ts";
import { openLibc } from "./libc.ts";

// char *getenv(const char *name)
const SYMBOLS = { getenv: { parameters: ["buffer"], result: "pointer" } } as const;

let libc: Deno.DynamicLibrary<typeof SYMBOLS> | null | undefined;

/**
 * Reads an environment variable even without `--allow-env`. This is for variables that Deno or a
 * native library obeys regardless. Sonal's own settings go through `optionalVariable`.
 */
export function systemVariable(variable: string): string | undefined {
  if (isGranted({ name: "env", variable })) return Deno.env.get(variable) || undefined;
  if (libc === undefined) libc = openLibc(SYMBOLS);
  return fromCString(libc?.symbols.getenv(toCString(variable)) ?? null) || undefined;
}

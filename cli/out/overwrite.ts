import { fstatSync } from "node:fs";
import { exists } from "../../src/support/exists.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";

/** Throws if `path` is one of the inputs, by whatever name or link. */
export async function refuseToOverwrite(
  path: string,
  inputs: string[],
  standardInput: boolean,
): Promise<void> {
  const target = await Deno.stat(path).catch(() => null);
  if (!target) return;
  if (!target.isFile) {
    throw new UsageError(`--out ${quote(path)} exists, and is not an ordinary file.`);
  }
  const isTarget = (file: { dev: number; ino: number | null } | undefined): boolean =>
    file?.dev === target.dev && file.ino === target.ino;
  // A playlist may name a hundred thousand files, which must not all be asked about at once.
  const isInput = [...new Set(inputs)].some((input) =>
    exists(input) && isTarget(Deno.statSync(input))
  );
  if (isInput || (standardInput && isTarget(fstatSync(0)))) {
    throw new UsageError(`--out ${quote(path)} is one of the inputs, and would overwrite it.`);
  }
}

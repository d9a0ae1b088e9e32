import { fstatSync } from "node:fs";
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
  const files: ({ dev: number; ino: number | null } | null)[] = await Promise.all(
    inputs.map((input) => Deno.stat(input).catch(() => null)),
  );
  if (standardInput) files.push(fstatSync(0));
  if (files.some((file) => file?.dev === target.dev && file.ino === target.ino)) {
    throw new UsageError(`--out ${quote(path)} is one of the inputs, and would overwrite it.`);
  }
}

import type { Access } from "../../src/queue/access.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, type Flag, UsageError } from "./arguments.ts";

export const ACCESS_FLAGS: Record<string, Flag> = {
  "allow-dir": { value: "FOLDER", help: "Let clients play files from here (repeatable)" },
  "allow-url": { help: "Let clients play http(s) URLs" },
};

export async function accessOf({ flags, repeated }: Arguments): Promise<Access> {
  // A static import of `node:path` would delay the start of every command.
  const { resolve } = await import("node:path");
  const folders = repeated.get("allow-dir");
  for (const folder of folders ?? []) {
    if (!(await Deno.stat(folder).catch(() => null))?.isDirectory) {
      throw new UsageError(`--allow-dir ${quote(folder)} is not a folder.`);
    }
  }
  return { allowDirs: folders?.map((folder) => resolve(folder)), allowUrl: flags.has("allow-url") };
}

/** Turns the result of `accessOf` back into flags. */
export function accessArguments({ allowDirs = [], allowUrl }: Access): string[] {
  return [
    ...allowDirs.flatMap((folder) => ["--allow-dir", folder]),
    ...allowUrl ? ["--allow-url"] : [],
  ];
}

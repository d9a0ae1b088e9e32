import { dirname } from "node:path";
import { storageFailure } from "../../src/ambient/storage/json_file.ts";
import { writeAll } from "../../src/support/write_all.ts";

/** Replaces a file, whole or not at all, with one that only the user can read. */
export async function writePrivately(path: string, text: string): Promise<void> {
  const temporary = `${path}.${crypto.randomUUID()}.tmp`;
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    {
      using file = await Deno.open(temporary, { write: true, createNew: true, mode: 0o600 });
      await writeAll(file, new TextEncoder().encode(text));
      await file.sync();
    }
    await Deno.rename(temporary, path);
  } catch (error) {
    await Deno.remove(temporary).catch(() => {});
    throw storageFailure("write", path, error);
  }
}

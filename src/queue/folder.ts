import { join } from "node:path";
import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import { isMeantToPlay, naturalOrder } from "../sources/decode/audio_files.ts";
import { describe } from "../sources/decode/locate.ts";

/** Lists the names in a folder as people sort them, without the hidden ones. */
export async function namesIn(folder: string): Promise<string[]> {
  const names = (await Array.fromAsync(Deno.readDir(folder))).map(({ name }) => name);
  return names.filter((name) => !name.startsWith(".")).sort(naturalOrder);
}

/**
 * Lists the audio files in a folder and its subfolders, without covers, notes and hidden files.
 * `check` is called before each entry is looked at, and may throw.
 */
export async function audioFilesIn(
  top: string,
  check?: (path: string) => Promise<void>,
): Promise<string[]> {
  const files: string[] = [], visited = new Set<string>();
  const walk = async (folder: string, names: string[]): Promise<void> => {
    const real = await Deno.realPath(folder);
    if (visited.has(real)) return;
    visited.add(real);
    for (const name of names) {
      const path = join(folder, name);
      await check?.(path);
      const file = await Deno.stat(path).catch(() => null);
      const within = file?.isDirectory && await namesIn(path).catch(() => null);
      if (within) await walk(path, within);
      // An unreadable file or folder stays in the list, so that playing it reports the cause.
      else if (!file || file.isDirectory) files.push(path);
      else if (file.isFile && await isMeantToPlay(path, file.size).catch(() => true)) {
        files.push(path);
      }
      if (files.length > LIMITS.playlist_entries) {
        const limit = `${LIMITS.playlist_entries} audio files`;
        throw failure("invalid_source", `The folder ${describe(top)} holds more than ${limit}.`);
      }
    }
  };
  await walk(top, await namesIn(top));
  return files;
}

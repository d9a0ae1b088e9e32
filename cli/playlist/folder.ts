import { join } from "node:path";
import { isMeantToPlay, naturalOrder } from "../../src/sources/decode/audio_files.ts";

/** Lists the audio files in a folder and its subfolders, without covers, notes and hidden files. */
export async function audioFilesIn(folder: string, visited = new Set<string>()): Promise<string[]> {
  const real = await Deno.realPath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = (await Array.fromAsync(Deno.readDir(folder))).map(({ name }) => name);
  const files: string[] = [];
  for (const name of names.filter((name) => !name.startsWith(".")).sort(naturalOrder)) {
    const path = join(folder, name);
    try {
      const { isDirectory, isFile, size } = await Deno.stat(path);
      if (isDirectory) files.push(...await audioFilesIn(path, visited));
      else if (isFile && await isMeantToPlay(path, size)) files.push(path);
    } catch {
      // An unreadable file stays in the list, so that playing it reports the cause.
      files.push(path);
    }
  }
  return files;
}

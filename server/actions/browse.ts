import { basename, dirname, join } from "node:path";
import { failure } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import { type Access, Guard } from "../../src/queue/access.ts";
import { namesIn } from "../../src/queue/folder.ts";
import { looksPlayable } from "../../src/queue/tracks.ts";
import { describe, fileFailure, locate } from "../../src/sources/decode/locate.ts";

interface FileEntry {
  name: string;
  path: string;
  kind: "folder" | "file";
}

interface Listing {
  path: string | null;
  parent: string | null;
  entries: FileEntry[];
  truncated: boolean;
  allowUrl: boolean;
}

/** Lists the folders and the playable files in `path`, or with no path, the `folders` themselves. */
export async function browse(
  path: string | undefined,
  folders: readonly string[],
  { allowUrl = false }: Access,
): Promise<Listing> {
  if (path === undefined) {
    const entries = folders.map((path): FileEntry => ({
      name: basename(path) || path,
      path,
      kind: "folder",
    }));
    return { path: null, parent: null, entries, truncated: false, allowUrl };
  }
  const guard = new Guard({ allowDirs: folders });
  const isAllowed = (path: string): Promise<boolean> =>
    guard.resolve(path).then(() => true, () => false);
  if ("url" in locate(path)) throw failure("invalid_params", `${describe(path)} is not a folder.`);
  const real = await guard.resolve(path), entries: FileEntry[] = [];
  const names = await namesIn(real).catch((error) =>
    Promise.reject(fileFailure(error, describe(path)))
  );
  for (const name of names) {
    const path = join(real, name), file = await Deno.stat(path).catch(() => null);
    const kind = file?.isDirectory ? "folder" : file?.isFile && looksPlayable(name) ? "file" : null;
    // A link may lead out of the allowed folders.
    if (kind && await isAllowed(path)) entries.push({ name, path, kind });
    if (entries.length > LIMITS.listed_files) break;
  }
  const truncated = entries.splice(LIMITS.listed_files).length > 0, parent = dirname(real);
  entries.sort((a, b) => Number(a.kind === "file") - Number(b.kind === "file"));
  const hasParent = parent !== real && await isAllowed(parent);
  return { path: real, parent: hasParent ? parent : null, entries, truncated, allowUrl };
}

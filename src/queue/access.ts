import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { failure } from "../api/error.ts";
import { describe, fileFailure, locate, spanOf } from "../sources/decode/locate.ts";
import { quote } from "../support/text.ts";
import { Refusal } from "./refusal.ts";

/** The limits on which files and URLs a client outside the process may play. */
export interface Access {
  /** The folders that files must really be in, once links are followed. Default: anywhere. */
  allowDirs?: readonly string[] | undefined;
  /** Whether `http(s):` references are fetched. Default false. */
  allowUrl?: boolean | undefined;
}

/** Applies one `Access` to any number of references. */
export class Guard {
  #folders: Promise<string[]> | undefined;

  constructor(readonly access: Access) {}

  /** Returns the resolved path or URL that may be opened for a file, or throws if there is none. */
  async file(reference: string): Promise<string> {
    const allowed = await this.resolve(reference);
    if ("url" in locate(allowed)) return allowed;
    // Devices and pipes are refused, since one could be the very stream that the client is talking
    // on.
    if (!(await Deno.stat(allowed)).isFile) {
      throw failure("invalid_source", `${describe(reference)} is not an ordinary file.`);
    }
    const part = spanOf(reference) && reference.slice(reference.lastIndexOf("#"));
    return part ? pathToFileURL(allowed) + part : allowed;
  }

  /** Returns the URL, or the real path of a file or a folder, or throws if it is not allowed. */
  async resolve(reference: string): Promise<string> {
    const { allowDirs, allowUrl } = this.access;
    const name = describe(reference), location = locate(reference);
    if ("url" in location) {
      if (allowUrl) return location.url;
      throw new Refusal(
        `${name} is a URL. To allow those, start Sonal with --allow-url.`,
      );
    }
    const found = await Deno.realPath(location.path).then(
      (path) => ({ path }),
      (error) => ({ error }),
    );
    if (allowDirs) {
      const real = await (this.#folders ??= Promise.all(
        allowDirs.map((dir) => Deno.realPath(dir).catch(() => resolve(dir))),
      ));
      // The refusal is the same whether or not the file exists, so it tells nothing of other folders.
      const allowed = "path" in found
        ? real.some((dir) => isInside(dir, found.path))
        : await isMissingInside(location.path, real);
      if (!allowed) {
        const folders = allowDirs.map(quote).join(", ") || "none";
        throw new Refusal(
          `${name} is outside the allowed folders (${folders}). To add one, start Sonal with --allow-dir.`,
        );
      }
    }
    if ("error" in found) throw fileFailure(found.error, name);
    return found.path;
  }
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/**
 * Tells whether a missing path's nearest existing parent is inside one of the folders, once links
 * are followed.
 */
async function isMissingInside(path: string, folders: string[]): Promise<boolean> {
  if (path.split(/[\\/]/).includes("..")) return false;
  for (let at = resolve(path);; at = resolve(at, "..")) {
    if (!await Deno.lstat(at).catch(() => null) && at !== resolve(at, "..")) continue;
    const real = await Deno.realPath(at).catch(() => null);
    return real !== null && folders.some((folder) => isInside(folder, real));
  }
}

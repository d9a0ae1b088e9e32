import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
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
  /** The folder that relative paths begin in. Default: the working folder. */
  cwd?: string | undefined;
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

  /** Throws if a reference is not allowed. One that is only missing or unreadable passes. */
  async check(reference: string): Promise<void> {
    await this.resolve(reference).catch((error) => {
      if (error instanceof Refusal) throw error;
    });
  }

  /** Returns the URL, or the real path of a file or a folder, or throws if it is not allowed. */
  async resolve(reference: string): Promise<string> {
    const { allowDirs, allowUrl, cwd } = this.access;
    const name = describe(reference), location = locate(reference);
    if ("url" in location) {
      if (allowUrl) return location.url;
      throw new Refusal(
        `${name} is a URL. To allow those, start Sonal with --allow-url.`,
      );
    }
    // The path is not normalised, since a ".." after a link does not lead where it seems to.
    const given = cwd && !isAbsolute(location.path) ? cwd + sep + location.path : location.path;
    const found = await Deno.realPath(given).then(
      (path) => ({ path }),
      (error) => ({ error }),
    );
    if (allowDirs) {
      const real = await (this.#folders ??= Promise.all(
        allowDirs.map((dir) => resolve(cwd ?? "", dir)).map((dir) =>
          Deno.realPath(dir).catch(() => dir)
        ),
      ));
      // The refusal is the same whether or not the file exists, so it tells nothing of other folders.
      const direct = await withoutClimbs(given, real);
      const allowed = direct !== null &&
        ("path" in found
          ? real.some((dir) => isInside(dir, found.path))
          : await isMissingInside(direct, real));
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
 * Resolves each `..` of a path as the system would. Gives null if one climbs out of a folder that is
 * neither within nor above the allowed ones, since success would show that this folder exists.
 */
async function withoutClimbs(path: string, folders: string[]): Promise<string | null> {
  let at = "";
  for (const part of path.split(Deno.build.os === "windows" ? /[\\/]/ : "/")) {
    if (part === "..") {
      const real = await Deno.realPath(at || ".").catch(() => null);
      if (!real || !folders.some((dir) => isInside(dir, real) || isInside(real, dir))) return null;
      at = dirname(real) + sep;
    } else at += part + sep;
  }
  return at;
}

/**
 * Tells whether a missing path's nearest existing parent is inside one of the folders, once links
 * are followed.
 */
async function isMissingInside(path: string, folders: string[]): Promise<boolean> {
  for (let at = resolve(path);; at = resolve(at, "..")) {
    if (!await Deno.lstat(at).catch(() => null) && at !== resolve(at, "..")) continue;
    const real = await Deno.realPath(at).catch(() => null);
    return real !== null && folders.some((folder) => isInside(folder, real));
  }
}

import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { failure } from "../src/api/error.ts";
import { LIMITS } from "../src/api/limits.ts";
import { objectsWith } from "../src/api/local_only.ts";
import { describe, fileFailure, locate, spanOf } from "../src/sources/decode/locate.ts";
import { quote } from "../src/support/text.ts";

/** The limits on which files and URLs a client outside the process may play. */
export interface Access {
  /** The folders that files must really be in, once links are followed. Default: anywhere. */
  allowDirs?: readonly string[] | undefined;
  /** Whether `http(s):` references are fetched. Default false. */
  allowUrl?: boolean | undefined;
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/**
 * Returns the resolved path or URL that may be opened for `reference`, or throws if access is not
 * allowed.
 */
export async function confine(reference: string, { allowDirs, allowUrl }: Access): Promise<string> {
  const name = describe(reference);
  const location = locate(reference);
  if ("url" in location) {
    if (allowUrl) return location.url;
    throw failure(
      "permission_denied",
      `${name} is a URL. To allow those, start Sonal with --allow-url.`,
    );
  }
  const found = await Deno.realPath(location.path).then(
    (path) => ({ path }),
    (error) => ({ error }),
  );
  if (allowDirs) {
    const real = await Promise.all(
      allowDirs.map((dir) => Deno.realPath(dir).catch(() => resolve(dir))),
    );
    // The refusal is the same whether or not the file exists, so it tells nothing of other folders.
    const allowed = "path" in found
      ? real.some((dir) => isInside(dir, found.path))
      : await isMissingInside(location.path, real);
    if (!allowed) {
      const folders = allowDirs.map(quote).join(", ") || "none";
      throw failure(
        "permission_denied",
        `${name} is outside the allowed folders (${folders}). To add one, start Sonal with --allow-dir.`,
      );
    }
  }
  if ("error" in found) throw fileFailure(found.error, name);
  // Devices and pipes are refused, since one could be the very stream that the client is talking
  // on.
  if (!(await Deno.stat(found.path)).isFile) {
    throw failure("invalid_source", `${name} is not an ordinary file.`);
  }
  const part = spanOf(reference) && reference.slice(reference.lastIndexOf("#"));
  return part ? pathToFileURL(found.path) + part : found.path;
}

/**
 * Confines each convolution's impulse within a command's arguments, in place, as `confine` does a
 * source. They are sought at any depth, so that no command can carry one past this check.
 */
export async function confineImpulses(
  method: string,
  params: unknown,
  access: Access,
  isAsset: (name: string) => boolean,
): Promise<void> {
  const effects = [...objectsWith(params, "type", "convolution")];
  if (effects.length > LIMITS.chain_effects) {
    throw failure(
      "invalid_params",
      `${method}: a chain takes up to ${LIMITS.chain_effects} effects.`,
    );
  }
  for (const effect of effects) {
    const { impulse } = effect;
    if (typeof impulse === "object" && impulse !== null) {
      const message =
        `${method}: only the library accepts a loaded sound as an impulse. Give a path.`;
      throw failure("permission_denied", message);
    }
    if (typeof impulse !== "string" || impulse === "" || isAsset(impulse)) continue;
    effect.impulse = await confine(impulse, access);
  }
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

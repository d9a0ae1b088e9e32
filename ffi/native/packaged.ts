// Finds the copies of the native libraries that ship with Sonal. Nothing is downloaded. This
// module is on the way to the first sound, so it imports no `node:` module: each takes milliseconds.
import { isGranted } from "../../src/support/environment.ts";
import { exists } from "../../src/support/exists.ts";
import { appFolder } from "../../src/support/folders.ts";
import { VERSION } from "../../src/support/version.ts";

/** Names a platform as npm does, such as `linux-x64`. */
export function platformOf(os: string, arch: string): string {
  return `${os === "windows" ? "win32" : os}-${arch === "x86_64" ? "x64" : "arm64"}`;
}

/** An installed package has a sibling for its platform. A clone and a binary have a folder. */
function locate(file: string): URL {
  const platform = platformOf(Deno.build.os, Deno.build.arch);
  return import.meta.url.includes("/node_modules/")
    ? new URL(import.meta.resolve(`@sonal/libraries-${platform}/${file}`))
    : new URL(`../../dist/libraries/${platform}/${file}`, import.meta.url);
}

/**
 * Copies a library out of a compiled program, into the cache folder. Deno can load it from within,
 * but every thread must get the same copy, and so needs a real path to it.
 */
function unpack(embedded: URL, file: string): string {
  const bytes = Deno.readFileSync(embedded);
  const folder = `${appFolder("cache")}/libraries/${VERSION}`, path = `${folder}/${file}`;
  if (exists(path) && Deno.statSync(path).size === bytes.length) return path;
  Deno.mkdirSync(folder, { recursive: true });
  const temporary = `${path}.${crypto.randomUUID()}`;
  Deno.writeFileSync(temporary, bytes);
  Deno.renameSync(temporary, path);
  return path;
}

/** Gives the path of Sonal's own copy of a library, or null if it has none that can be loaded. */
export function packagedCopy(file: string): string | null {
  try {
    const url = locate(file);
    if (url.protocol !== "file:" || !isGranted({ name: "read", path: url })) return null;
    return Deno.build.standalone ? unpack(url, file) : Deno.realPathSync(url);
  } catch {
    return null;
  }
}

// For code in `node_modules`, Deno allows no `npm:` import and fetches nothing. So the speech
// packages are installed once, in a project of their own in the cache folder.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { failure, messageOf } from "../../../api/error.ts";
import { exists } from "../../../support/exists.ts";
import { appFolder } from "../../../support/folders.ts";
import { printable } from "../../../support/text.ts";

/** Imports and resolves a package by name, as some module would. */
export interface Importer {
  load(name: string): Promise<object>;
  resolve(name: string): string;
}

const IMPORTER = `export const load = (name) => import(name);
export const resolve = (name) => import.meta.resolve(name);
`;

async function install(packages: string[], folder: string): Promise<void> {
  Deno.stderr.writeSync(new TextEncoder().encode("sonal: Fetching the speech packages.\n"));
  const cwd = `${folder}.${crypto.randomUUID()}`;
  await Deno.mkdir(cwd, { recursive: true });
  try {
    const dependencies = Object.fromEntries(packages.map((name) => name.split(/(?<=.)@/)));
    await Deno.writeTextFile(join(cwd, "package.json"), JSON.stringify({ dependencies }));
    await Deno.writeTextFile(join(cwd, "importer.mjs"), IMPORTER);
    // A hoisted tree has no links, which on Windows would not survive the folder's renaming.
    const args = [
      "install",
      "--quiet",
      "--node-modules-dir=manual",
      "--node-modules-linker=hoisted",
    ];
    const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd }).output();
    if (!success) throw new Error(printable(new TextDecoder().decode(stderr).trim()));
    // If another process has finished first, its folder serves.
    await Deno.rename(cwd, folder).catch((error) => exists(folder) || Promise.reject(error));
  } finally {
    await Deno.remove(cwd, { recursive: true }).catch(() => {});
  }
}

/** Gives the way to import `packages`, each named as `name@version`, and fetches them if need be. */
export async function fetchPackages(packages: string[]): Promise<Importer> {
  try {
    const folder = join(appFolder("cache"), "packages", packages.join("_").replace(/[@/]/g, "-"));
    if (!exists(folder)) await install(packages, folder);
    return await import(pathToFileURL(join(folder, "importer.mjs")).href);
  } catch (error) {
    throw failure(
      "synthesis_not_configured",
      `The speech packages could not be fetched (${messageOf(error)}). ` +
        `Add them with: npm install --ignore-scripts ${packages.join(" ")}`,
    );
  }
}

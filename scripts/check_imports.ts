// Refuses an import that points up the order of folders, a circle of folders or of files, and a
// loose file. Imports of types count too.
//   deno run --allow-read scripts/check_imports.ts

/** The folders from the top down. A folder may import those on later lines. */
const ORDER = [
  ["cli", "node"],
  ["server"],
  ["src/ambient"],
  ["src/client", "src/queue", "src/remote"],
  ["src/engine"],
  ["src/backends"],
  ["src/runtime"],
  ["src/devices"],
  ["src/graph"],
  ["src/effects"],
  ["src/loopback"],
  ["src/spatial"],
  ["src/sources"],
  ["src/dsp"],
  ["src/api"],
  ["ffi"],
  ["src/support"],
];

const IMPORT = /(?:\bfrom |\bimport\(?\s*)"(\.\.?\/[^"]+)"/g;

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/"));
}

function layerOf(path: string): string {
  return path.split("/").slice(0, path.startsWith("src/") ? 2 : 1).join("/");
}

function rankOf(path: string): number {
  return ORDER.findIndex((line) => line.includes(layerOf(path)));
}

/** Gives a circle for each import that closes one, so that one run reports them all. */
function findCircles(edges: Map<string, Set<string>>): string[] {
  const visited = new Set<string>();
  function visit(node: string, trail: string[]): string[] {
    if (trail.includes(node)) return [[...trail.slice(trail.indexOf(node)), node].join(" → ")];
    if (visited.has(node)) return [];
    visited.add(node);
    return [...edges.get(node) ?? []].flatMap((next) => visit(next, [...trail, node]));
  }
  return [...edges.keys()].flatMap((node) => visit(node, []));
}

/** Lists the faults in the modules' imports. `modules` maps each path from the root to its text. */
export function importFaults(modules: Map<string, string>): string[] {
  const faults: string[] = [];
  const folders = new Map<string, Set<string>>(), files = new Map<string, Set<string>>();
  for (const [path, text] of modules) {
    if (rankOf(path) < 0) {
      faults.push(`${path} lies in none of the folders that have a place in the order.`);
      continue;
    }
    for (const [, specifier] of text.matchAll(IMPORT)) {
      const target = new URL(specifier!, `file:///${path}`).pathname.slice(1);
      files.set(path, (files.get(path) ?? new Set()).add(target));
      const [from, to] = [folderOf(path), folderOf(target)];
      if (layerOf(path) !== layerOf(target)) {
        if (rankOf(target) <= rankOf(path)) faults.push(`${path} imports ${target}, not below it.`);
      } else if (!`${from}/`.startsWith(`${to}/`) && !to.startsWith(`${from}/`)) {
        // A folder and those inside it are one unit, so only neighbours can form a circle.
        folders.set(from, (folders.get(from) ?? new Set()).add(to));
      }
    }
  }
  for (const circle of findCircles(folders)) {
    faults.push(`These folders import one another: ${circle}.`);
  }
  for (const circle of findCircles(files)) {
    faults.push(`These files import one another: ${circle}.`);
  }
  return faults;
}

function* modulesUnder(root: URL, folder: string): Generator<[string, string]> {
  for (const { name, isDirectory } of Deno.readDirSync(new URL(folder, root))) {
    const path = `${folder}/${name}`;
    if (isDirectory) yield* modulesUnder(root, path);
    else if (/\.tsx?$/.test(name)) yield [path, Deno.readTextFileSync(new URL(path, root))];
  }
}

if (import.meta.main) {
  const root = new URL("..", import.meta.url);
  const faults = importFaults(
    new Map(["cli", "server", "src", "ffi"].flatMap((top) => [...modulesUnder(root, top)])),
  );
  await Deno.stderr.write(new TextEncoder().encode(faults.map((line) => `${line}\n`).join("")));
  Deno.exit(faults.length > 0 ? 1 : 0);
}

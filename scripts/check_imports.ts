// Refuses an import that points up the order of folders, a circle of folders, and a loose file.
//   deno run --allow-read scripts/check_imports.ts

/** From the top down. A folder may import those on later lines. */
const ORDER = [
  ["cli"],
  ["server"],
  ["src/ambient"],
  ["src/client", "src/remote"],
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

/** One circle among the folders, if there is one. */
function findCircle(edges: Map<string, Set<string>>): string[] | null {
  const cleared = new Set<string>();
  function visit(folder: string, trail: string[]): string[] | null {
    if (trail.includes(folder)) return [...trail.slice(trail.indexOf(folder)), folder];
    if (cleared.has(folder)) return null;
    for (const next of edges.get(folder) ?? []) {
      const circle = visit(next, [...trail, folder]);
      if (circle) return circle;
    }
    cleared.add(folder);
    return null;
  }
  return edges.keys().map((folder) => visit(folder, [])).find((circle) => circle) ?? null;
}

/** What is wrong with these modules, which are given as text by their paths from the root. */
export function importFaults(modules: Map<string, string>): string[] {
  const faults: string[] = [];
  const edges = new Map<string, Set<string>>();
  for (const [path, text] of modules) {
    if (rankOf(path) < 0) {
      faults.push(`${path} lies in none of the folders that have a place in the order.`);
      continue;
    }
    for (const [, specifier] of text.matchAll(IMPORT)) {
      const target = new URL(specifier!, `file:///${path}`).pathname.slice(1);
      const [from, to] = [folderOf(path), folderOf(target)];
      if (layerOf(path) !== layerOf(target)) {
        if (rankOf(target) <= rankOf(path)) faults.push(`${path} imports ${target}, not below it.`);
      } else if (!`${from}/`.startsWith(`${to}/`) && !to.startsWith(`${from}/`)) {
        // A folder and those inside it are one unit, so only neighbours can form a circle.
        edges.set(from, (edges.get(from) ?? new Set()).add(to));
      }
    }
  }
  const circle = findCircle(edges);
  if (circle) faults.push(`These folders import one another: ${circle.join(" → ")}.`);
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

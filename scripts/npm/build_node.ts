// Writes dist/node, the package's modules for Node and Bun. They are the same source as for Deno,
// except for what SUBSTITUTES names.
import { relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "npm:esbuild@0.25.12";
import config from "../../deno.json" with { type: "json" };

const ROOT = fileURLToPath(new URL("../..", import.meta.url)), OUT = `${ROOT}dist/node`;

/** Null stands for a module that has nothing to do outside Deno. */
const SUBSTITUTES: Record<string, string | null> = {
  "src/backends/offline_backend.ts": "node/offline_backend.ts",
  "src/backends/openal_backend.ts": "node/openal_backend.ts",
  "src/remote/sidecar/spawn.ts": "node/spawn.ts",
  "src/remote/bundled.ts": null,
  "src/support/deno_version.ts": null,
};

/** What to do instead, for each entry point that runs only on Deno. */
const DENO_ONLY: Record<string, string> = {
  "./openal": "it calls OpenAL through Deno's FFI. Use SonicEngine from @sonal/sonal instead",
  "./http": "it shares the engine's process. Run npx sonal serve, and use @sonal/sonal/client",
  "./mcp": "it shares the engine's process. Run npx sonal mcp instead",
  "./cli": "it is the command itself. Run npx sonal instead",
};

/** These are reached only with FFI, or after an error that only Deno's `fetch` gives. */
const NEVER_REACHED = ["dlopen", "UnsafePointerView", "connect", "startTls"];

const resolver: esbuild.Plugin = {
  name: "sonal",
  setup(build): void {
    build.onResolve({ filter: /^npm:/ }, ({ path }) => ({
      path: path.replace(/^npm:(@?[^@]+)@[^/]+/, "$1"),
      external: true,
    }));
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => {
      const own = SUBSTITUTES[relative(ROOT, resolve(resolveDir, path)).replaceAll("\\", "/")];
      if (own === null) return { path, namespace: "empty" };
      return own ? { path: ROOT + own } : undefined;
    });
    build.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  outdir: OUT,
  metafile: true,
  write: false,
  plugins: [resolver],
} satisfies esbuild.BuildOptions;

const fileOf = (entry: string): string => entry.slice(2) || "mod";

/** The module exports the real one's names, or an import of one would fail with another error. */
async function refusalFor(entry: string, source: string): Promise<string> {
  const { metafile } = await esbuild.build({ ...COMMON, target: "esnext", entryPoints: [source] });
  const names = Object.values(metafile.outputs).flatMap(({ exports }) => exports);
  const sentence = `${config.name}${entry.slice(1)} runs only on Deno, as ${DENO_ONLY[entry]}.`;
  return `export let ${names.join(", ")};\nthrow new Error(${JSON.stringify(sentence)});\n`;
}

/** Throws if the build uses a member of `Deno` that node/globals.ts does not give it. */
function checkMembers(code: string): void {
  const given = ["globals", "files"].map((name) => Deno.readTextFileSync(`${ROOT}node/${name}.ts`));
  const used = [...code.matchAll(/\bDeno\.(?:errors\.)?([a-zA-Z]+)/g)].map(([, name]) => name!);
  const missing = [...new Set(used)].filter((name) =>
    !NEVER_REACHED.includes(name) && !new RegExp(`^ +${name}[:,]`, "m").test(given.join("\n"))
  );
  if (missing.length > 0) throw new Error(`Node has no Deno.${missing.join(" or Deno.")}.`);
}

const entries = Object.entries(config.exports);
const { outputFiles } = await esbuild.build({
  ...COMMON,
  entryPoints: entries.filter(([entry]) => !(entry in DENO_ONLY))
    .map(([entry, source]) => ({ in: source, out: fileOf(entry) })),
  splitting: true,
  inject: ["node/globals.ts"],
});
checkMembers(outputFiles.map(({ text }) => text).join("\n"));
await Deno.remove(OUT, { recursive: true }).catch(() => {});
Deno.mkdirSync(OUT, { recursive: true });
for (const { path, contents } of outputFiles) Deno.writeFileSync(path, contents);
for (const [entry, source] of entries.filter(([entry]) => entry in DENO_ONLY)) {
  Deno.writeTextFileSync(`${OUT}/${fileOf(entry)}.js`, await refusalFor(entry, source));
}
await esbuild.stop();

// npm runs this when it installs Sonal from git. Deno runs no TypeScript in node_modules, so it
// puts the JavaScript that `deno pack` makes into dist/npm, and that for Node and Bun into dist/node.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import process from "node:process";
import { DENO_VERSION, findDeno } from "./find_deno.mjs";

const own = findDeno();
const [program, ...first] = own
  ? [own]
  : [process.execPath, process.env.npm_execpath, "exec", "--yes", "--", `deno@${DENO_VERSION}`];

rmSync("dist/npm", { recursive: true, force: true });
mkdirSync("dist/npm", { recursive: true });
execFileSync(program, [
  ...first,
  "pack",
  "--allow-dirty",
  "--no-source-maps",
  "--output",
  "dist/npm.tgz",
]);
execFileSync("tar", ["-xzf", "dist/npm.tgz", "-C", "dist/npm", "--strip-components=1"]);
rmSync("dist/npm.tgz");
rmSync("dist/npm/package.json");
execFileSync(program, [...first, "run", "-A", "--no-config", "scripts/npm/build_node.ts"]);

// Writes npm's tarballs into dist/packages: one for each platform in dist/libraries, and Sonal's own.
//   npm run packages
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";

const OUT = resolve("dist/packages");

function pack(cwd) {
  const args = [process.env.npm_execpath, "pack", "--loglevel=error", "--pack-destination", OUT];
  execFileSync(process.execPath, args, { cwd, stdio: "inherit" });
}

rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT, { recursive: true });
const platforms = existsSync("dist/libraries") ? readdirSync("dist/libraries") : [];
for (const platform of platforms) pack(`dist/libraries/${platform}`);

// Only a tarball names the libraries' packages. A clone would send npm to a registry that lacks them.
const original = readFileSync("package.json", "utf8"), manifest = JSON.parse(original);
for (const platform of platforms) {
  manifest.optionalDependencies[`@sonal/libraries-${platform}`] = manifest.version;
}
try {
  writeFileSync("package.json", JSON.stringify(manifest, null, 2) + "\n");
  pack(".");
} finally {
  writeFileSync("package.json", original);
}

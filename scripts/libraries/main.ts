// Writes dist/libraries/PLATFORM: OpenAL Soft and libsndfile with their licences, as an npm package.
// It needs mvn and pip. With no platform it takes this machine's.
//   deno task libraries [--all | PLATFORM...] [--out=FOLDER]
// deno-lint-ignore-file no-console
import { fileURLToPath } from "node:url";
import { filesFor } from "../../ffi/native/library.ts";
import { platformOf } from "../../ffi/native/packaged.ts";
import { OPENAL } from "../../ffi/openal/library.ts";
import { SNDFILE } from "../../ffi/sndfile/library.ts";
import { messageOf } from "../../src/api/error.ts";
import { VERSION } from "../../src/support/version.ts";
import { type Archive, downloadJar, downloadWheel } from "./archives.ts";
import { BUILDS, OPENAL_ARTIFACT, SNDFILE_WHEEL } from "./builds.ts";

const LIBRARY = /\.(so|dylib|dll)$/;

function pick(archive: Archive, pattern: RegExp): Uint8Array {
  const name = Object.keys(archive).find((name) => pattern.test(name));
  if (!name) throw new Error(`The archive has no file that matches ${pattern}.`);
  return archive[name]!;
}

function noticeFor(commit: string): string {
  return `# Sonal's native libraries

Both libraries are unchanged, and come under the GNU Lesser General Public License, version 2.1,
which is in COPYING. Sonal loads them at run time. To use other builds, set SONAL_OPENAL_PATH and
SONAL_SNDFILE_PATH.

- OpenAL Soft is the build in ${OPENAL_ARTIFACT}. Its source is commit ${commit} of
  https://github.com/LWJGL-CI/openal-soft, a fork of https://github.com/kcat/openal-soft.
- libsndfile is the build in ${SNDFILE_WHEEL}. Its source is at
  https://github.com/libsndfile/libsndfile. CODECS.md names the codecs within it, and their licences.
`;
}

async function writePackage(platform: string, folder: string): Promise<void> {
  const build = BUILDS[platform];
  if (!build) {
    throw new Error(
      `There is no platform "${platform}". They are ${Object.keys(BUILDS).join(", ")}.`,
    );
  }
  const [jar, wheel] = await Promise.all([downloadJar(build.jar), downloadWheel(build.wheel)]);
  const [os, cpu] = platform.split("-") as [string, string];
  const system = os === "win32" ? "windows" : os;
  const manifest = {
    name: `@sonal/libraries-${platform}`,
    version: VERSION,
    description: `OpenAL Soft and libsndfile for Sonal on ${platform}`,
    license: "LGPL-2.1-or-later",
    os: [os],
    cpu: [cpu],
  };
  const files = {
    [filesFor(OPENAL, system)[0]!]: pick(jar, LIBRARY),
    [filesFor(SNDFILE, system)[0]!]: pick(wheel, LIBRARY),
    "COPYING": pick(wheel, /\/COPYING$/),
    "CODECS.md": pick(wheel, /license_notes\.md$/),
    "README.md": noticeFor(new TextDecoder().decode(pick(jar, /\.git$/))),
    "package.json": JSON.stringify(manifest, null, 2) + "\n",
  };
  Deno.mkdirSync(folder, { recursive: true });
  for (const [name, data] of Object.entries(files)) {
    if (typeof data === "string") Deno.writeTextFileSync(`${folder}/${name}`, data);
    else Deno.writeFileSync(`${folder}/${name}`, data);
  }
}

const out = Deno.args.find((word) => word.startsWith("--out="))?.slice("--out=".length) ??
  fileURLToPath(new URL("../../dist/libraries", import.meta.url));
const named = Deno.args.filter((word) => !word.startsWith("--out="))
  .flatMap((word) => word === "--all" ? Object.keys(BUILDS) : [word]);
try {
  for (const platform of named.length > 0 ? named : [platformOf(Deno.build.os, Deno.build.arch)]) {
    await writePackage(platform, `${out}/${platform}`);
    console.log(`${out}/${platform}`);
  }
} catch (error) {
  console.error(messageOf(error));
  Deno.exit(1);
}

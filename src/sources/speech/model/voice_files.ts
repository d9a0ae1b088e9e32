// The voices come from the archive of kokoro-js, the package of the model's makers. To install it
// instead would bring 190 MB of other packages that Sonal has no use for.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isGranted, optionalVariable } from "../../../support/environment.ts";
import { exists } from "../../../support/exists.ts";
import { appFolder } from "../../../support/folders.ts";
import { VOICE_IDS } from "../voices.ts";
import { download, type DownloadOptions } from "./download.ts";
import { importPackage, isInstalled } from "./packages.ts";

const VERSION = "1.2.1";
const SHA512 =
  "oq0HZJWis3t8lERkMJh84WLU86dpYD0EuBPtqYnLlQzyFP1OkyBRDcweAqCfhNOpltyN9j/azp1H6uuC47gShw==";
const BLOCK = 512;

const isWhole = (folder: string): boolean =>
  VOICE_IDS.every((id) => exists(join(folder, `${id}.bin`)));
const ownFolder = (): string => join(appFolder("cache"), "voices");

/**
 * The folders that may hold kokoro-js's voices, if Deno or npm has installed that package beside
 * ONNX Runtime.
 */
function packagedFolder(): string[] {
  const runtime = isInstalled()
    ? createRequire(import.meta.url).resolve("onnxruntime-node")
    : fileURLToPath(import.meta.resolve(`npm:${"onnxruntime-node"}@1.21.0`));
  const packages = runtime.slice(0, runtime.lastIndexOf("onnxruntime-node"));
  return [
    join(packages, "kokoro-js", VERSION, "voices"),
    join(packages, "kokoro-js", "voices"),
    join(packages, "../..", `kokoro-js@${VERSION}/node_modules/kokoro-js/voices`),
  ];
}

/** Finds a folder that already holds every voice file. */
export function findVoices(modelFolder: string): string | undefined {
  for (
    const folders of [() => [join(modelFolder, "voices")], () => [ownFolder()], packagedFolder]
  ) {
    try {
      const found = folders().find(isWhole);
      if (found) return found;
    } catch { /* There is no such folder, or Deno's permissions hide it. */ }
  }
}

async function unpack(archive: string, folder: string): Promise<void> {
  const packed = await Deno.readFile(archive);
  if (new Uint8Array(await crypto.subtle.digest("SHA-512", packed)).toBase64() !== SHA512) {
    throw new Error("its hash is wrong");
  }
  const tar = await new Response(
    new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")),
  ).bytes();
  const field = (at: number, length: number): string =>
    new TextDecoder().decode(tar.subarray(at, at + length)).split("\0")[0]!;
  for (let at = 0, size; field(at, 100); at += BLOCK * (1 + Math.ceil(size / BLOCK))) {
    size = parseInt(field(at + 124, 12), 8);
    const id = VOICE_IDS.find((id) => field(at, 100) === `package/voices/${id}.bin`);
    if (!id) continue;
    const part = join(folder, crypto.randomUUID());
    await Deno.writeFile(part, tar.subarray(at + BLOCK, at + BLOCK + size));
    await Deno.rename(part, join(folder, `${id}.bin`));
  }
}

/** Returns the folder of the voice files, after downloading them if need be. */
export async function fetchVoices(modelFolder: string, options: DownloadOptions): Promise<string> {
  const here = findVoices(modelFolder);
  if (here) return here;
  let cause: unknown;
  if (isGranted({ name: "net" }) && isGranted({ name: "write" })) {
    const registry = (optionalVariable("NPM_CONFIG_REGISTRY") ?? "https://registry.npmjs.org")
      .replace(/\/$/, "");
    try {
      const archive = join(ownFolder(), `${Deno.pid}.tgz`);
      await download(`${registry}/kokoro-js/-/kokoro-js-${VERSION}.tgz`, archive, options).then(
        () => unpack(archive, dirname(archive)),
      )
        .finally(() => Promise.allSettled([Deno.remove(archive), Deno.remove(`${archive}.part`)]));
      return ownFolder();
    } catch (error) {
      cause = error;
    }
  }
  // The fallback is to import the package, for which Deno needs no permission and uses the user's
  // own registry.
  await importPackage(`kokoro-js@${VERSION}`).catch((error) => cause ??= error);
  const found = findVoices(modelFolder);
  if (found) return found;
  throw cause ?? new Error(`kokoro-js ${VERSION}, which holds the voices, was not found`);
}

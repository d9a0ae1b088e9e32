import { dirname, join } from "node:path";
import { standaloneNetwork } from "../../sources/network/network.ts";
import { optionalVariable } from "../../support/environment.ts";
import { failure, SonicEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { describe } from "../../sources/decode/locate.ts";
import { isWeb, request } from "../../sources/network/request.ts";
import { RemoteFile, Transfer } from "../../sources/network/transfer.ts";
import { quote } from "../../support/text.ts";
import { storageFailure } from "../storage/json_file.ts";
import type { Manifest, PackFile } from "./pack_manifests.ts";

async function matches(data: Uint8Array<ArrayBuffer>, { sha256 }: PackFile): Promise<boolean> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", data)).toHex() === sha256;
}

function baseUrlOf({ url }: Manifest): URL {
  const named = optionalVariable("SONAL_PACK_URL"),
    baseUrl = URL.parse((named ?? url).replace(/\/?$/, "/"));
  if (baseUrl && isWeb(baseUrl)) return baseUrl;
  throw failure(
    "invalid_params",
    `SONAL_PACK_URL is ${quote(named)}, which is not an http(s) URL.`,
  );
}

async function fetchFile(
  file: PackFile,
  baseUrl: URL,
  onProgress: (bytes: number) => void,
): Promise<Uint8Array> {
  const { href } = new URL(file.file, baseUrl), name = describe(href);
  const network = standaloneNetwork(name, LIMITS.network_timeout_ms);
  const reply = await request(href, { Range: "bytes=0-" }, network);
  const data = new Uint8Array(file.bytes);
  let size = 0;
  for await (const chunk of new Transfer(new RemoteFile(href, reply, network), 0, reply)) {
    if ((size += chunk.length) > data.length) break;
    data.set(chunk, size - chunk.length);
    onProgress(size);
  }
  if (size === file.bytes && await matches(data, file)) return data;
  const problem = size < file.bytes
    ? `it has ${size} of its ${file.bytes} bytes`
    : "its SHA-256 hash is wrong";
  throw failure("invalid_source", `${name} is not the file that was expected: ${problem}.`);
}

/**
 * Downloads a pack into `folder`. The files are written to a staging folder, which replaces
 * `folder` only when all of them are verified.
 */
export async function installPack(
  manifest: Manifest,
  folder: string,
  onProgress: (bytes: number) => void,
): Promise<void> {
  const baseUrl = baseUrlOf(manifest), files: Uint8Array[] = [];
  let done = 0, fetched = false, staging: string | undefined;
  try {
    for (const file of manifest.files) {
      const old = await Deno.readFile(join(folder, file.file)).catch(() => null);
      const intact = old && await matches(old, file);
      files.push(
        intact ? old : await fetchFile(file, baseUrl, (bytes) => onProgress(done + bytes)),
      );
      fetched ||= !intact;
      onProgress(done += file.bytes);
    }
    if (!fetched) return;
    await Deno.mkdir(dirname(folder), { recursive: true });
    await Deno.mkdir(staging = `${folder}.${crypto.randomUUID()}`);
    for (const [i, { file }] of manifest.files.entries()) {
      await Deno.writeFile(join(staging, file), files[i]!);
      using written = await Deno.open(join(staging, file), { write: true });
      await written.sync();
    }
    await Deno.remove(folder, { recursive: true }).catch(() => {});
    await Deno.rename(staging, folder);
  } catch (error) {
    if (staging) await Deno.remove(staging, { recursive: true }).catch(() => {});
    if (!(error instanceof SonicEngineError)) throw storageFailure("write", folder, error);
    throw new SonicEngineError({
      ...error.sonic,
      message: `${error.message.replace(/\.?$/, ".")} Nothing was installed.`,
    });
  }
}

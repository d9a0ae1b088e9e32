import { dirname } from "node:path";
import { writeAll } from "../../../support/write_all.ts";
import { BadStatus, FetchFailure, standaloneNetwork, TimedOut } from "../../network/network.ts";
import { request } from "../../network/request.ts";
import { RemoteFile, Transfer } from "../../network/transfer.ts";

const MAX_RETRIES = 3;
const RANGE_NOT_SATISFIABLE = 416;

export interface DownloadOptions {
  /** How long the server may send nothing. */
  timeoutMs: number;
  onProgress(received: number, total: number | null): void;
}

/** Appends to `part` whatever it still lacks of the file at `url`. */
async function fetchRest(url: string, part: Deno.FsFile, options: DownloadOptions): Promise<void> {
  const network = standaloneNetwork(url, options.timeoutMs);
  // The last byte is asked for again, so that the range is valid even if nothing is missing.
  const from = Math.max(0, (await part.stat()).size - 1);
  const reply = await request(url, { Range: `bytes=${from}-` }, network);
  if (reply.headers.get("content-type")?.startsWith("text/html")) {
    reply.body.cancel();
    throw new Error("the server sent a web page instead");
  }
  const file = new RemoteFile(url, reply, network);
  file.retriesLeft = MAX_RETRIES;
  let received = file.takesRanges ? from : 0;
  await part.truncate(received);
  await part.seek(received, Deno.SeekMode.Start);
  for await (const chunk of new Transfer(file, received, reply)) {
    await writeAll(part, chunk);
    options.onProgress(received += chunk.length, file.size);
  }
}

/**
 * Downloads `url` to `path`, which appears whole or not at all. It resumes from the `.part` file of
 * an earlier attempt.
 */
export async function download(url: string, path: string, options: DownloadOptions): Promise<void> {
  await Deno.mkdir(dirname(path), { recursive: true });
  using part = await Deno.open(`${path}.part`, { write: true, create: true });
  // Another process may be fetching the same file.
  await part.lock(true);
  if (await Deno.stat(path).then(({ size }) => size > 0, () => false)) {
    return await Deno.remove(`${path}.part`).catch(() => {});
  }
  await fetchRest(url, part, options).catch(async (error) => {
    if (!(error instanceof BadStatus) || error.status !== RANGE_NOT_SATISFIABLE) throw error;
    // The part is longer than the server's file, so it is left over from some other file.
    await part.truncate(0);
    await fetchRest(url, part, options);
  }).catch((error) => {
    // Callers put the bare cause into a message of their own, with their own error code.
    if (error instanceof TimedOut) throw new Error("the server stopped sending");
    throw error instanceof FetchFailure ? new Error(error.problem) : error;
  });
  await part.sync();
  await Deno.rename(`${path}.part`, path);
}

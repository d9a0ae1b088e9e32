import { dirname } from "node:path";

const ATTEMPTS = 4;

export interface DownloadOptions {
  /** How long the server may send nothing. */
  timeoutMs: number;
  onProgress(received: number, total: number | null): void;
}

/** One request, which adds to what `part` holds. Throws unless that completes it. */
async function fetchRest(url: string, part: Deno.FsFile, options: DownloadOptions): Promise<void> {
  let received = await part.seek(0, Deno.SeekMode.End);
  const abort = new AbortController();
  const watch = (): ReturnType<typeof setTimeout> =>
    setTimeout(() => abort.abort(new Error("the server stopped sending")), options.timeoutMs);
  let timer = watch();
  try {
    // The last byte is asked for again, so that the range is valid even if nothing is missing.
    const from = Math.max(0, received - 1);
    const headers = { "accept-encoding": "identity", ...from > 0 && { range: `bytes=${from}-` } };
    const response = await fetch(url, { headers, signal: abort.signal });
    if (response.status === 416) await part.truncate(0);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    if (response.headers.get("content-type")?.startsWith("text/html")) {
      throw new Error("the server sent a web page instead");
    }
    received = response.status === 206 ? from : 0;
    await part.truncate(received);
    await part.seek(received, Deno.SeekMode.Start);
    const length = response.headers.get("content-length");
    const total = length === null ? null : received + Number(length);
    for await (const chunk of response.body!) {
      for (let at = 0; at < chunk.length;) at += await part.write(chunk.subarray(at));
      clearTimeout(timer);
      timer = watch();
      options.onProgress(received += chunk.length, total);
    }
  } finally {
    clearTimeout(timer);
    abort.abort();
  }
}

/** Fetches `url` to `path`, which appears whole or not at all. It resumes an earlier attempt. */
export async function download(url: string, path: string, options: DownloadOptions): Promise<void> {
  await Deno.mkdir(dirname(path), { recursive: true });
  using part = await Deno.open(`${path}.part`, { write: true, create: true });
  // Another process may be fetching the same file.
  await part.lock(true);
  if (await Deno.stat(path).then(({ size }) => size > 0, () => false)) {
    return await Deno.remove(`${path}.part`).catch(() => {});
  }
  for (let attempt = 1;; attempt++) {
    const before = (await part.stat()).size;
    try {
      await fetchRest(url, part, options);
      break;
    } catch (error) {
      // Trying again is worth it only where the connection works, and broke.
      if (attempt === ATTEMPTS || (await part.stat()).size === before) throw error;
    }
  }
  await part.sync();
  await Deno.rename(`${path}.part`, path);
}

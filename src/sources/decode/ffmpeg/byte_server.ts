// ffmpeg knows nothing of Deno's proxy, certificates or permissions, so it is never given a remote
// URL. To seek in a download, it asks this server, which only this machine can reach.
import { isGranted } from "../../../support/environment.ts";
import { type ByteSource, NO_BYTES } from "../bytes/byte_source.ts";

const HOSTNAME = "127.0.0.1";
const CHUNK_BYTES = 65_536;

/** Serves one sound's bytes, at an address that cannot be guessed. */
export class ByteServer {
  readonly url: string;
  /** The error that stopped the bytes from being read, if any. */
  failure: unknown = null;
  readonly #stop = new AbortController();
  readonly #server: Deno.HttpServer<Deno.NetAddr>;
  #requests = 0;

  private constructor(readonly bytes: ByteSource) {
    const path = `/${crypto.randomUUID()}`;
    this.#server = Deno.serve(
      { hostname: HOSTNAME, port: 0, signal: this.#stop.signal, onListen() {} },
      (request) =>
        request.url.endsWith(path) ? this.#answer(request) : new Response(null, { status: 404 }),
    );
    this.url = `http://${HOSTNAME}:${this.#server.addr.port}${path}`;
  }

  /** Starts a server for `bytes`. Returns null if Deno may not listen. */
  static start(bytes: ByteSource): ByteServer | null {
    return isGranted({ name: "net", host: `${HOSTNAME}:0` }) ? new ByteServer(bytes) : null;
  }

  /** Stops the server. Close the bytes first, or a pending read keeps it running. */
  close(): Promise<void> {
    this.#stop.abort();
    return this.#server.finished;
  }

  #answer(request: Request): Response {
    const size = this.bytes.size!, requestNumber = ++this.#requests;
    let offset = Math.min(size, Number(/\d+/.exec(request.headers.get("range") ?? "")?.[0] ?? 0));
    const headers = {
      "content-range": `bytes ${offset}-${size - 1}/${size}`,
      "accept-ranges": "bytes",
    };
    let cancelled = false;
    const body = new ReadableStream({
      pull: async (controller) => {
        // ffmpeg drops a request only after it has made the next, so a superseded request is ended
        // here.
        const chunk = requestNumber < this.#requests
          ? NO_BYTES
          : await this.bytes.read(offset, CHUNK_BYTES)
            .catch((error) => (this.failure = error, NO_BYTES));
        offset += chunk.length;
        if (cancelled) return;
        if (chunk.length > 0) controller.enqueue(chunk);
        else controller.close();
      },
      cancel: () => void (cancelled = true),
    }, { highWaterMark: 0 });
    return new Response(body, { status: 206, headers });
  }
}

/** A loopback server whose responses can be cut off when it is disposed. */
export class Server {
  requests = [];
  #stop = new AbortController();

  /** `respond` gets the request, and a function that turns a generator into a body. */
  constructor(respond) {
    const { signal } = this.#stop;
    const body = (chunks) =>
      ReadableStream.from(chunks).pipeThrough(new TransformStream(), { signal });
    this.server = Deno.serve({
      hostname: "127.0.0.1",
      port: 0,
      signal,
      onListen() {},
      onError: () => new Response(null, { status: 500 }),
    }, (request) => {
      this.requests.push(request.headers.get("range"));
      return respond(request, body);
    });
  }

  url(path = "sound") {
    return `http://127.0.0.1:${this.server.addr.port}/${path}`;
  }

  async [Symbol.asyncDispose]() {
    this.#stop.abort();
    await this.server.finished;
  }
}

export const never = () => new Promise(() => {});

/** Answers a range request for `data`. `send` gives the body for the bytes from an offset. */
export function ranged(request, data, send = (from) => data.slice(from)) {
  const from = Number(/\d+/.exec(request.headers.get("range") ?? "0")[0]);
  const headers = {
    "content-range": `bytes ${from}-${data.length - 1}/${data.length}`,
    "content-length": String(data.length - from),
    "accept-ranges": "bytes",
  };
  return new Response(send(from), { status: 206, headers });
}

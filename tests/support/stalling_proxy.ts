/** A loopback proxy for TCP that can behave as a bad network does. */
export class StallingProxy {
  #listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  #links = new Set();
  #stall = null;
  #isDead = false;
  url = `http://127.0.0.1:${this.#listener.addr.port}`;

  constructor(port) {
    (async () => {
      for await (const near of this.#listener) this.#link(near, port);
    })().catch(() => {});
  }

  /** Holds back every byte until `recover`, which then delivers them all. */
  stall() {
    this.#stall = Promise.withResolvers();
  }

  /** Loses every byte for good, with no close, on each connection from now until `recover`. */
  die() {
    this.#isDead = true;
    for (const link of this.#links) link.isDead = true;
  }

  recover() {
    this.#isDead = false;
    this.#stall?.resolve();
  }

  async #link(near, port) {
    const link = { sockets: [near], isDead: this.#isDead };
    this.#links.add(link);
    const pass = async (from, to) => {
      for (const chunk = new Uint8Array(65_536);;) {
        let rest = chunk.subarray(0, await from.read(chunk) ?? 0);
        await this.#stall?.promise;
        if (rest.length === 0) return link.isDead && from !== near ? new Promise(() => {}) : null;
        while (rest.length > 0 && !link.isDead) rest = rest.subarray(await to.write(rest));
      }
    };
    try {
      const far = link.sockets[1] = await Deno.connect({ hostname: "127.0.0.1", port });
      await Promise.race([pass(near, far), pass(far, near)]);
    } catch { /* One side has gone. */ }
    this.#close(link);
  }

  #close(link) {
    if (this.#links.delete(link)) link.sockets.forEach((socket) => socket.close());
  }

  [Symbol.dispose]() {
    this.#listener.close();
    for (const link of this.#links) this.#close(link);
  }
}

import type { ToolAnswer, ToolCall } from "../../server/mcp/toolbox.ts";
import type { EndReason } from "../../src/api/playback.ts";
import type { Access } from "../../src/queue/access.ts";
import { isGranted } from "../../src/support/environment.ts";
import { unlessAborted } from "../../src/support/unless_aborted.ts";
import type { Speech, Voice } from "./voice.ts";
import { mayShare, meetingFolders, socketIn } from "./folders.ts";
import { type GuestApi, type HostApi, PROTOCOL } from "./protocol.ts";
import { SocketChannel } from "./socket_channel.ts";

/** A server that is suspended still accepts connections, so it gets this long to answer. */
const HELLO_MS = 2000;

interface Pending {
  words?: AsyncIterator<string> | undefined;
  listener: object;
}

/** This process's connection to the user's running server. What it has started ends with it. */
export class Guest implements Voice, Disposable {
  readonly #channel: SocketChannel<HostApi>;
  readonly #calls = new Map<number, Pending>();
  #lastId = 0;

  private constructor(connection: Deno.Conn) {
    const api: GuestApi = {
      pull: async (id) => (await this.#calls.get(id)?.words?.next())?.value ?? null,
      tell: (id, what, news) => Object(this.#calls.get(id)?.listener)[what]?.(news),
    };
    this.#channel = new SocketChannel(connection, api);
  }

  /** Gives null if no server of this user's answers. */
  static async join(): Promise<Guest | null> {
    if (Deno.build.os === "windows" || !mayShare() || !isGranted({ name: "net" })) return null;
    for (const folder of await Promise.try(meetingFolders).catch(() => [])) {
      const path = socketIn(folder);
      const connection = await Deno.connect({ transport: "unix", path }).catch(() => null);
      if (!connection) continue;
      const guest = new Guest(connection), hello = guest.#channel.call("hello", PROTOCOL);
      if (await unlessAborted(hello, AbortSignal.timeout(HELLO_MS)).catch(() => false)) {
        return guest;
      }
      guest[Symbol.dispose]();
    }
    return null;
  }

  request(method: string, path: string, body?: object): Promise<[status: number, answer: unknown]> {
    return this.#channel.call("request", method, path, body ?? null);
  }

  speak({ words, settings, listener, signal }: Speech): Promise<EndReason> {
    const text = typeof words === "string" ? words : null;
    const parts = typeof words === "string" ? undefined : words[Symbol.asyncIterator]();
    return this.#during(
      { words: parts, listener },
      signal,
      (id) => this.#channel.call("say", id, text, settings),
    );
  }

  callTool(
    call: ToolCall,
    access: Access,
    { signal, report }: { signal: AbortSignal; report(message: string): void },
  ): Promise<ToolAnswer> {
    return this.#during(
      { listener: { report } },
      signal,
      (id) => this.#channel.call("callTool", id, call, access),
    );
  }

  [Symbol.dispose](): void {
    this.#channel.hangUp();
  }

  async #during<Result>(
    pending: Pending,
    signal: AbortSignal,
    call: (id: number) => Promise<Result>,
  ): Promise<Result> {
    signal.throwIfAborted();
    const id = ++this.#lastId, cancel = (): void => this.#channel.notify("cancel", id);
    this.#calls.set(id, pending);
    signal.addEventListener("abort", cancel);
    try {
      return await call(id);
    } finally {
      signal.removeEventListener("abort", cancel);
      this.#calls.delete(id);
    }
  }
}

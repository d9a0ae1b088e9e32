import { join } from "node:path";
import type { Context } from "../../server/actions/context.ts";
import { isGranted } from "../../src/support/environment.ts";
import { mayShare, privateFolder, socketIn } from "./folders.ts";
import { Visit } from "./visit.ts";

/** Listens on a socket that only this user can open, for `say`, `mcp` and `ctl` to join. */
export class Host implements Disposable {
  readonly #visits = new Set<Visit>();

  private constructor(readonly listener: Deno.UnixListener, readonly lock: Deno.FsFile) {}

  /** Gives null if another server of the user's has the socket, or if there can be none. */
  static async open(context: Context): Promise<Host | null> {
    if (Deno.build.os === "windows" || !mayShare() || !isGranted({ name: "net" })) return null;
    const folder = await privateFolder(), path = socketIn(folder);
    using held = new DisposableStack();
    // The lock ends with its process, and so tells a live socket from one that a crash has left.
    const lock = held.use(
      await Deno.open(join(folder, "server.lock"), { write: true, create: true }),
    );
    if (!await lock.tryLock(true)) return null;
    await Deno.remove(path).catch(() => {});
    const listener = held.use(Deno.listen({ transport: "unix", path }));
    await Deno.chmod(path, 0o600);
    held.move();
    const host = new Host(listener, lock);
    host.#accept(context).catch(() => {});
    return host;
  }

  [Symbol.dispose](): void {
    this.listener.close();
    for (const visit of this.#visits) visit.channel.hangUp();
    this.lock.close();
  }

  async #accept(context: Context): Promise<void> {
    for await (const connection of this.listener) {
      const visit = new Visit(connection, context);
      this.#visits.add(visit);
      visit.channel.closed.then(() => this.#visits.delete(visit));
    }
  }
}

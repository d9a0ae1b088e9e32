// This is the only module of MPRIS that is loaded on a machine with no session bus.
import { isGranted, optionalVariable } from "../../src/support/environment.ts";
import type { Controlled } from "./controlled.ts";

/** The bus is joined this long after the start, so that loading its code cannot delay the sound. */
const JOIN_AFTER_MS = 300;

/** Returns the path of the session bus's socket, or null if none is known. */
function busSocket(): string | null {
  if (Deno.build.os === "windows" || Deno.build.os === "darwin") return null;
  const address = optionalVariable("DBUS_SESSION_BUS_ADDRESS");
  if (address === undefined) {
    const folder = optionalVariable("XDG_RUNTIME_DIR");
    return folder ? `${folder}/bus` : null;
  }
  const [, kind, escaped] = /(?:^|;)unix:(?:[^;]*,)?(path|abstract)=([^,;]+)/.exec(address) ?? [];
  return escaped ? (kind === "abstract" ? "\0" : "") + decodeURIComponent(escaped) : null;
}

/**
 * Offers a player to the desktop's media keys and to `playerctl`, until it is disposed. The sound
 * never depends on the bus, so a failure there is not reported.
 */
export class DesktopControls implements AsyncDisposable {
  readonly #closing = new AbortController();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #serving: Promise<void> | undefined;

  /** Call this once the sound has begun. `makePlayer` is called only if there is a bus. */
  offer(makePlayer: () => Promise<Controlled>): void {
    if (this.#closing.signal.aborted) return;
    this.#timer ??= setTimeout(() => this.#join(makePlayer).catch(() => {}), JOIN_AFTER_MS);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearTimeout(this.#timer);
    this.#closing.abort();
    await this.#serving;
  }

  async #join(makePlayer: () => Promise<Controlled>): Promise<void> {
    const path = busSocket();
    // A prompt for a permission would break into the player's screen.
    if (!path || !(["read", "write", "net"] as const).every((name) => isGranted({ name }))) return;
    using connection = await Deno.connect({ transport: "unix", path });
    const [{ Publisher }, player] = await Promise.all([import("./publisher.ts"), makePlayer()]);
    const publisher = new Publisher(connection, player);
    await (this.#serving = publisher.serve(this.#closing.signal).catch(() => {}));
  }
}

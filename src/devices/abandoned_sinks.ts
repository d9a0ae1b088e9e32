import { serverSockets } from "../../ffi/pipewire/server_sockets.ts";
import { isPinnedOnPipeWire } from "./pinned_sinks.ts";
import type { Sink } from "./sink.ts";

const PROBE_FRAMES = 64;
const LAST_WAIT_MS = 300, POLL_MS = 10;

/**
 * Sinks that are waiting to be closed. Closing a sink blocks on its sound server, so a doubtful one
 * is given a moment of silence to play. Once that has played, the server is known to be alive.
 */
export class AbandonedSinks {
  /** Maps each sink to `serverSockets()` at the time it stalled, or to null if it did not stall. */
  readonly #sinks = new Map<Sink, string | null>();

  /**
   * Whether a sink stalled on PipeWire or JACK, has played nothing since, and its server has not
   * been restarted.
   */
  get stuck(): boolean {
    return this.#sinks.entries().some(([sink, sockets]) =>
      sockets && !hasMoved(sink) && sockets === serverSockets()
    );
  }

  add(sink: Sink, stalled: boolean): void {
    const { queue } = sink;
    // A pinned stream stops for good when its device is unplugged, which says nothing of its server.
    if (isPinnedOnPipeWire(sink)) stalled = false;
    queue.clear();
    if (stalled || sink.fragile) {
      queue.push(new Float32Array(PROBE_FRAMES * sink.speakers.length), PROBE_FRAMES);
      queue.source.play();
    }
    this.#sinks.set(sink, stalled ? serverSockets() : null);
  }

  /**
   * Closes the sinks that are safe to close. Call this only while the sound server is not frozen.
   */
  close(): void {
    for (const [sink, sockets] of this.#sinks) {
      const safe = !sink.fragile || sink.paused || hasMoved(sink);
      if (safe) sink.close();
      if (safe || (sockets !== null && sockets !== serverSockets())) this.#sinks.delete(sink);
    }
  }

  async closeLast(): Promise<void> {
    this.close();
    for (let waited = 0; this.#sinks.size > 0 && waited < LAST_WAIT_MS; waited += POLL_MS) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      this.close();
    }
  }
}

function hasMoved(sink: Sink): boolean {
  return sink.queue.played() === null;
}

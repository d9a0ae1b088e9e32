import { serverSockets } from "../../ffi/pipewire/server_sockets.ts";
import { isPinnedOnPipeWire } from "./pinned_sinks.ts";
import type { Sink } from "./sink.ts";

const PROBE_FRAMES = 64;
const LAST_WAIT_MS = 300, POLL_MS = 10;

/**
 * Sinks that are no longer wanted. Closing one waits for its server, so each is left a moment of
 * silence to play: once that has gone, the server is known to be alive.
 */
export class AbandonedSinks {
  /** For each that stalled, the servers' sockets as they were then. */
  readonly #sinks = new Map<Sink, string | null>();

  /** Whether one has stalled on a PipeWire or a JACK that has neither moved nor been restarted since. */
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

  /** Call only while the server is not frozen. */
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

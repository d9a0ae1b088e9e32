import type { MixerState, Preset } from "../../src/ambient/types.ts";
import {
  ApiError,
  complain,
  connection,
  lastMix,
  loadDevices,
  loadLists,
  mix,
  request,
  starters,
  timerEndsAt,
} from "./store.ts";

const RECONNECT_MS = 1500;
/**
 * A socket that is silent this long is dead, as the server sends something every 15 s. A phone that
 * has slept gets no close event.
 */
const SILENCE_MS = 40_000;

let revision: number | null = null, failures = 0;

function receive(data: string): void {
  if (connection.value !== "open") {
    [connection.value, revision] = ["open", null];
    loadDevices();
    request<Preset[]>("GET", "starters").then((list) => starters.value = list, () => {});
    request<Preset>("GET", "last-mix").then(
      ({ layers }) =>
        layers.length > 0 && mix.value.layers.length === 0 && (lastMix.value = layers),
      () => {},
    );
  }
  const state = mix.value = JSON.parse(data) as MixerState & { revision: number };
  timerEndsAt.value = state.timer && Date.now() + state.timer.remainingMs;
  if (state.layers.length > 0) lastMix.value = state.layers;
  if (state.revision !== revision) void loadLists();
  revision = state.revision;
}

/**
 * Connects by WebSocket, which leaves the browser's six HTTP connections free, or by server-sent
 * events for a proxy that blocks sockets.
 */
function open(bySocket: boolean): void {
  const line = bySocket
    ? new WebSocket(new URL("api/socket", location.href).href.replace(/^http/, "ws"))
    : new EventSource("api/events?revision");
  let heard = false, silence: ReturnType<typeof setTimeout> | undefined;
  async function lost(): Promise<void> {
    clearTimeout(silence);
    Object.assign(line, { onmessage: null, onerror: null, onclose: null }).close();
    if (heard) connection.value = "lost";
    // A restarted server may want a new token, which only a plain request can find out.
    const isUp = await request("GET", "health").then(
      () => true,
      (error) => (error instanceof ApiError && complain(error), false),
    );
    // The socket is tried twice, since one failure may only mean that the server was still
    // starting.
    failures = isUp && bySocket && !heard ? failures + 1 : 0;
    if (failures > 0) return open(failures < 2);
    connection.value = "lost";
    setTimeout(open, RECONNECT_MS, true);
  }
  const expect = (): void => {
    clearTimeout(silence);
    if (bySocket) silence = setTimeout(lost, SILENCE_MS);
  };
  expect();
  Object.assign(line, {
    onerror: lost,
    onclose: lost,
    onmessage({ data }: MessageEvent<string>): void {
      heard = true;
      expect();
      if (data) receive(data);
    },
  });
}

export function connect(): void {
  open(true);
  // The lists are reloaded on focus, since an editor or another process may have changed their
  // files.
  addEventListener("focus", () => connection.value === "open" && loadLists());
}

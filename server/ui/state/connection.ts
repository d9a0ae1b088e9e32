import { batch } from "@preact/signals";
import { loadLists } from "./lists.ts";
import { abandonRequests, ApiError, complain, request } from "./requests.ts";
import { connection, hasMix, lastMix, mix, type PageState, receivedAt } from "./store.ts";

const RECONNECT_MS = 1500;
/** The server sends the state at once, so a new line that is silent this long will not open. */
const OPENING_MS = 4000;
/**
 * A line that is silent this long is dead, as the server sends something every 15 s. A phone that
 * has slept or left its network gets no close event.
 */
const SILENCE_MS = 22_000;

let socketFailures = 0, closeLine = (): void => {};
/** Whether the newest line has been heard from. One that has not is left to fail by itself. */
let heard = false;

function receive(state: PageState): void {
  const isFresh = connection.value !== "open", { revision } = mix.value;
  batch(() => {
    connection.value = "open";
    mix.value = state;
    receivedAt.value = Date.now();
    if (hasMix.value) lastMix.value = { layers: state.layers, media: state.media?.source };
  });
  if (isFresh || state.revision !== revision) loadLists();
  if (!isFresh || hasMix.value) return;
  request<typeof lastMix.value>("GET", "last-mix").then(
    (last) => hasMix.value || (lastMix.value = last),
    () => {},
  );
}

/**
 * Connects by WebSocket, which leaves the browser's six HTTP connections free, or by server-sent
 * events for a proxy that blocks sockets.
 */
function open(bySocket: boolean): void {
  closeLine();
  const line: EventTarget & { close(): void } = bySocket
    ? new WebSocket(new URL("api/socket", location.href).href.replace(/^http/, "ws"))
    : new EventSource("api/events?revision");
  const listeners = new AbortController();
  heard = false;
  let isReplaced = false, timer = setTimeout(lost, OPENING_MS);

  function close(): void {
    clearTimeout(timer);
    listeners.abort();
    line.close();
  }
  closeLine = () => {
    isReplaced = true;
    close();
  };

  async function lost(): Promise<void> {
    close();
    if (heard) connection.value = "lost";
    // A restarted server may want a new token, which only a plain request can find out.
    const failure = await request("GET", "health", undefined, OPENING_MS).then(
      () => null,
      (error) => error as Error,
    );
    if (isReplaced) return;
    // The socket is tried twice, since one failure may only mean that the server was still
    // starting.
    socketFailures = !failure && bySocket && !heard ? socketFailures + 1 : 0;
    if (socketFailures > 0) return open(socketFailures < 2);
    const status = failure instanceof ApiError && failure.status;
    if (status && status !== 401) complain(failure);
    if (failure) abandonRequests();
    connection.value = status === 401 ? "locked" : "lost";
    timer = setTimeout(open, RECONNECT_MS, true);
  }

  function hear(event: Event): void {
    const { data } = event as MessageEvent<string>;
    heard = true;
    clearTimeout(timer);
    timer = setTimeout(lost, SILENCE_MS);
    if (data) receive(JSON.parse(data));
  }

  for (const type of ["error", "close"]) line.addEventListener(type, lost, listeners);
  for (const type of ["message", "alive"]) line.addEventListener(type, hear, listeners);
}

/** Replaces the line by a new one, when there is reason to doubt it. */
export function checkConnection(): void {
  if (connection.value === "open" && heard) open(socketFailures < 2);
}

export function connect(): void {
  open(true);
  addEventListener("online", checkConnection);
  document.addEventListener("visibilitychange", () => document.hidden || checkConnection());
  // The lists are reloaded on focus, since an editor or another process may have changed their
  // files.
  addEventListener("focus", loadLists);
}

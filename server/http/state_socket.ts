import { refusal } from "./refusal.ts";
import type { StateEvents } from "./state_events.ts";

const DRAIN_MS = 50;

/**
 * Sends the state events over a WebSocket, with empty messages as keep-alives. A browser keeps only
 * six HTTP connections to one server, but hundreds of sockets.
 */
export function stateSocket(request: Request, events: StateEvents): Response {
  if (request.headers.get("upgrade")?.toLowerCase() !== "websocket") {
    throw refusal(426, "This route is a WebSocket. /api/events gives the same over HTTP.");
  }
  const reader = events.open(true).getReader(), decoder = new TextDecoder();
  const leave = (): void => void reader.cancel().catch(() => {});
  try {
    const { socket, response } = Deno.upgradeWebSocket(request);
    socket.onclose = socket.onerror = leave;
    socket.onopen = async () => {
      for (let next; !(next = await reader.read()).done && socket.readyState === WebSocket.OPEN;) {
        socket.send(/^data: (.*)\n\n$/s.exec(decoder.decode(next.value))?.[1] ?? "");
        // No events are read while the socket drains, so a slow client gets only the newest state.
        while (socket.bufferedAmount > 0 && socket.readyState === WebSocket.OPEN) {
          await new Promise((resolve) => setTimeout(resolve, DRAIN_MS));
        }
      }
      socket.close();
    };
    return response;
  } catch {
    leave();
    throw refusal(400, "The WebSocket handshake is not valid.");
  }
}

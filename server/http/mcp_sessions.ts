// @ts-types="npm:@modelcontextprotocol/sdk@^1.32.3/server/webStandardStreamableHttp"
import { WebStandardStreamableHTTPServerTransport as Transport } from "npm:@modelcontextprotocol/sdk@^1.32.3/server/webStandardStreamableHttp.js";
import { LIMITS } from "../../src/api/limits.ts";
import { createMcpServer, type McpOptions } from "../mcp/server.ts";
import { refusal } from "./refusal.ts";

/** Serves MCP over Streamable HTTP. Sessions are kept so that a cancellation can find its call. */
export class McpSessions {
  /** The open sessions, with the least recently used first. */
  readonly #sessions = new Map<string, Transport>();

  constructor(readonly options: McpOptions) {}

  async handle(request: Request): Promise<Response> {
    const id = request.headers.get("mcp-session-id");
    if (id === null) return (await this.#open()).handleRequest(request);
    const transport = this.#sessions.get(id);
    if (!transport) throw refusal(404, "That MCP session has ended. Initialize a new one.");
    this.#sessions.delete(id);
    this.#sessions.set(id, transport);
    return transport.handleRequest(request);
  }

  close(): void {
    for (const transport of this.#sessions.values()) void transport.close();
  }

  async #open(): Promise<Transport> {
    const transport: Transport = new Transport({
      sessionIdGenerator: () => crypto.randomUUID(),
      onsessioninitialized: (id) => {
        if (this.#sessions.set(id, transport).size > LIMITS.mcp_sessions) {
          void this.#sessions.values().next().value!.close();
        }
      },
    });
    transport.onclose = () => void this.#sessions.delete(transport.sessionId!);
    // A cancelled call gets no answer, and only an answer would end its stream.
    transport.onmessage = (message) => {
      if ("method" in message && message.method === "notifications/cancelled") {
        transport.closeSSEStream(message.params?.requestId as string | number);
      }
    };
    await createMcpServer(this.options).connect(transport);
    return transport;
  }
}

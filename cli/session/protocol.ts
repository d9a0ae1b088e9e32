// The calls between a running server and the user's other processes that have joined it.
import type { EndReason } from "../../src/api/playback.ts";
import type { Access } from "../../src/queue/access.ts";
import type { ToolAnswer, ToolCall } from "../../server/mcp/toolbox.ts";
import type { SpeechListener, SpeechSettings } from "./voice.ts";

/** Processes of different releases join only if this is the same in both. */
export const PROTOCOL = 1;

/** What a guest may ask of the server. Each `id` names one of the guest's calls. */
export interface HostApi {
  hello(protocol: number): boolean;
  /** Sends a request to one of the mixer's routes. */
  request(method: string, path: string, body: object | null): Promise<[number, unknown]>;
  /** Speaks a text, or with null, whatever `pull` gives. It answers once that is over. */
  say(id: number, text: string | null, settings: SpeechSettings): Promise<EndReason>;
  callTool(id: number, call: ToolCall, access: Access): Promise<ToolAnswer>;
  cancel(id: number): void;
}

/** What the server asks of a guest, or tells it, during one of its calls. */
export interface GuestApi {
  /** Gives the next part of a text, or null at its end. */
  pull(id: number): Promise<string | null>;
  tell(id: number, what: keyof SpeechListener | "report", news: unknown): void;
}

import { type Command, REMOTE_COMMANDS } from "../api/commands.ts";
import { errorFrom, failure, SonicEngineError } from "../api/error.ts";
import { sourceOf } from "../api/playable.ts";
import type { PlayOptions } from "../api/playback.ts";
import type { Playable } from "../api/sources.ts";
import type { SonicEngine } from "../engine/sonic_engine.ts";

/** Carries a command with its named arguments, and gives back the answer. */
export interface Transport {
  /**
   * Sends one command. The result may be the plain value or an MCP tool result, and any error may
   * be thrown.
   */
  call(method: string, params: Record<string, unknown>): Promise<unknown>;
}

/**
 * Throws for values that JSON would corrupt: NaN becomes null, and bytes or a stream become an
 * empty object.
 */
function checkSendable(method: string, params: object): void {
  JSON.stringify(params, (name, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw failure("invalid_params", `${method}: ${name} is ${value}.`);
    }
    if (name === "source" && (value?.stream || value?.data)) {
      throw failure(
        "invalid_source",
        `${method}: bytes and streams cannot be sent to another process.`,
      );
    }
    return value;
  });
}

function unwrapToolResult(answer: unknown): unknown {
  const { content, structuredContent, isError } = Object(answer);
  if (!Array.isArray(content)) return answer;
  const text = String(content[0]?.text);
  const value = structuredContent ?? (text.startsWith("{") ? JSON.parse(text) : null);
  if (isError) throw errorFrom(value) ?? new Error(text);
  return value;
}

async function send(
  transport: Transport,
  method: string,
  command: Command,
  args: unknown[],
): Promise<unknown> {
  const given = Object.keys(command.params).map((
    name,
    i,
  ) => [name, name === "source" ? sourceOf(args[i] as Playable) : args[i]]);
  const params = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  checkSendable(method, params);
  try {
    const result = unwrapToolResult(await transport.call(method, params));
    if (command.answer) return Object(result)[command.answer] ?? result;
    return Object(result).ok === true ? undefined : result ?? undefined;
  } catch (cause) {
    const message = `${method}: ${cause instanceof Error ? cause.message : cause}`;
    throw errorFrom(cause) ??
      new SonicEngineError({ code: "internal_error", message, retryable: true }, { cause });
  }
}

/** The commands of `SonicEngine`, with the same arguments and results. */
export interface SonicClient extends
  Omit<
    SonicEngine,
    | symbol
    | "on"
    | "off"
    | "dispose"
    | "backend"
    | "handlePlaybackEnded"
    | "has_asset"
    | "start"
    | "load"
    | "bus"
    | "capture"
    | "playback"
    | "now_ms"
    | "lead_ms"
    | "install_decoder"
    | "remove_decoder"
    | "play"
    | "replace_playback"
  > {
  /** Starts a sound, and gives its playback id once the sound is open. */
  play(source: Playable, options?: PlayOptions): Promise<string>;
  /** Starts a sound in place of a playback. */
  replace_playback(
    target_playback_id: string,
    source: Playable,
    options?: PlayOptions,
  ): Promise<string>;
}

/** Runs an engine's commands through a transport. Every failure is a `SonicEngineError`. */
export class SonicClient {
  /** Creates a client, which sends nothing until the first command. */
  constructor(readonly transport: Transport) {}
}

for (const [method, command] of Object.entries(REMOTE_COMMANDS)) {
  Reflect.set(SonicClient.prototype, method, function (this: SonicClient, ...args: unknown[]) {
    return send(this.transport, method, command, args);
  });
}

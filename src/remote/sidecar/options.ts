import type { OpenALBackendOptions } from "../../backends/openal_backend.ts";
import { oneOf, OPENAL_RULES, type Rule, TIMEOUT, wholeNumber } from "../../backends/options.ts";
import type { RuntimeEvent } from "../wire/protocol.ts";

/**
 * The options of a `SidecarBackend`. Those shared with `OpenALBackend` apply only to Sonal's own
 * runtime.
 */
export interface SidecarOptions
  extends Pick<OpenALBackendOptions, "latency" | "hrtf" | "layout" | "network_timeout_ms"> {
  /** Any program that speaks ndjson-stdio-v1. Default: Sonal's own runtime. */
  executablePath?: string | undefined;
  /** The arguments to start the program with. */
  args?: readonly string[] | undefined;
  /** How long a request may go unanswered. Default 10000. */
  requestTimeoutMs?: number | undefined;
  /** How long the child may take to start. Default 5000. */
  handshakeTimeoutMs?: number | undefined;
  /** The child is killed after this many time-outs in a row. Default 3. */
  maxConsecutiveTimeouts?: number | undefined;
  /** Whether a child that has died is started again. Default true. */
  autoRestart?: boolean | undefined;
  /** The max number of restarts. Default 3. */
  maxRestarts?: number | undefined;
  /** Called with each line of the child's log. By default the lines go to this process's stderr. */
  onStderr?(line: string): void;
  /** Called when the child has exited, whether or not it was told to. */
  onExit?(code: number | null, signal: string | null): void;
  /** Called when a restarted child has answered the handshake. Attempts count from 1. */
  onRestart?(attempt: number): void;
  /** Called just before the child is killed for not answering. */
  onSuspect?(consecutiveTimeouts: number): void;
  /** Called with each of the child's events, after the engine has handled it. */
  onEvent?(event: RuntimeEvent): void;
}

const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];

export const SIDECAR_RULES: Record<keyof SidecarOptions, Rule> = {
  ...OPENAL_RULES,
  executablePath: ["a path", (value) => typeof value === "string" && value !== ""],
  args: [
    "an array of strings",
    (value) => Array.isArray(value) && value.every((arg) => typeof arg === "string"),
  ],
  requestTimeoutMs: TIMEOUT,
  handshakeTimeoutMs: TIMEOUT,
  maxConsecutiveTimeouts: wholeNumber(1, Number.MAX_SAFE_INTEGER),
  autoRestart: oneOf(true, false),
  maxRestarts: wholeNumber(0, Number.MAX_SAFE_INTEGER),
  onStderr: FUNCTION,
  onExit: FUNCTION,
  onRestart: FUNCTION,
  onSuspect: FUNCTION,
  onEvent: FUNCTION,
};

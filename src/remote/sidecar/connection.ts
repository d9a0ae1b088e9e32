import { errorFrom, failure, SonicEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { quote } from "../../support/text.ts";
import { linesOf } from "../wire/lines.ts";
import { encodeLine, type RuntimeEvent } from "../wire/protocol.ts";

/** A child that has been told to shut down is killed after this long. */
const GRACE_MS = 2000;
/**
 * A child's output is read for at most this long after its exit, since a grandchild may hold the
 * pipe open.
 */
const DRAIN_MS = 200;

interface ConnectionListener {
  event(event: RuntimeEvent): void;
  log(line: string): void;
  timedOut(): void;
  /** Called when the child has exited. Its unanswered requests fail with `error`. */
  exited(status: Deno.CommandStatus, error: SonicEngineError): void;
}

interface Pending extends PromiseWithResolvers<unknown> {
  timer?: ReturnType<typeof setTimeout>;
  method: string;
  timeoutMs: number;
  /** Whether the child will take up no later request until it has answered this one. */
  blocks: boolean;
}

/**
 * Sends requests to one child process, and keeps this process alive only while the child has work.
 */
export class ChildConnection {
  consecutiveTimeouts = 0;
  readonly exited: Promise<void>;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #pending = new Map<number, Pending>();
  #heartbeat: ReturnType<typeof setTimeout> | undefined;
  #gone: SonicEngineError | null = null;
  #lastLog = "";
  #nextId = 1;
  #held = false;
  #killed = false;

  constructor(
    readonly child: Deno.ChildProcess,
    readonly timeoutMs: number,
    readonly listener: ConnectionListener,
  ) {
    this.#writer = child.stdin.getWriter();
    const reading = Promise.allSettled([this.#readAnswers(), this.#readLog()]);
    this.exited = child.status.then((status) => this.#finish(status, reading));
    addEventListener("unload", this.kill);
  }

  /**
   * Set while sounds are playing, so that a heartbeat detects a child that freezes between
   * requests.
   */
  set held(held: boolean) {
    this.#held = held;
    this.#update();
  }

  /**
   * Sends a request. With a `timeoutMs` of Infinity, it waits for as long as the child answers
   * other requests.
   */
  request<Result>(
    method: string,
    params: object = {},
    timeoutMs = this.timeoutMs,
    blocks = false,
  ): Promise<Result> {
    if (this.#gone) return Promise.reject(this.#gone);
    const id = this.#nextId++;
    const pending: Pending = { ...Promise.withResolvers(), method, timeoutMs, blocks };
    this.#pending.set(id, pending);
    // If the pipe is broken, the child's exit will explain why.
    this.#writer.write(encodeLine({ id, method, params })).catch(() => {});
    this.#update();
    return pending.promise as Promise<Result>;
  }

  /** Sends a request whose answer is not wanted, and which so needs no time-out. */
  notify(method: string, params: object): void {
    this.#writer.write(encodeLine({ id: this.#nextId++, method, params })).catch(() => {});
  }

  async close(): Promise<void> {
    this.request("shutdown", {}, Infinity).catch(() => {});
    this.#writer.close().catch(() => {});
    const timer = setTimeout(this.kill, GRACE_MS);
    await this.exited;
    clearTimeout(timer);
  }

  readonly kill = (): void => {
    this.#killed = true;
    this.#update();
    try {
      this.child.kill("SIGKILL");
    } catch { /* It has gone already. */ }
  };

  #timeOut(id: number, method: string, timeoutMs: number): void {
    const message = `The runtime did not answer ${
      quote(method)
    } within ${timeoutMs} ms: timed out.`;
    const error = new SonicEngineError({ code: "internal_error", message, retryable: true });
    const lost = [...this.#pending].filter(([other, { timer }]) =>
      other === id || timer === undefined
    );
    for (const [other] of lost) this.#settle(other)!.reject(error);
    this.consecutiveTimeouts++;
    this.listener.timedOut();
  }

  #settle(id: number): Pending | undefined {
    const pending = this.#pending.get(id);
    clearTimeout(pending?.timer);
    this.#pending.delete(id);
    this.#update();
    return pending;
  }

  /** Starts the requests' time-outs, except for requests that are queued behind a blocking one. */
  #startTimeouts(): void {
    for (const [id, pending] of this.#pending) {
      const { method, timeoutMs, blocks } = pending;
      if (timeoutMs < Infinity) {
        pending.timer ??= setTimeout(() => this.#timeOut(id, method, timeoutMs), timeoutMs);
      }
      if (blocks) break;
    }
  }

  #update(): void {
    clearTimeout(this.#heartbeat);
    if (this.#gone) return;
    this.#startTimeouts();
    if (this.#killed) return this.child.ref();
    if (!this.#held && this.#pending.size === 0) return this.child.unref();
    this.child.ref();
    if ([...this.#pending.values()].some(({ timer }) => timer !== undefined)) return;
    const ping = (): void => void this.request("version").catch(() => {});
    this.#heartbeat = setTimeout(ping, this.timeoutMs / (this.#pending.size > 0 ? 10 : 1));
  }

  async #readAnswers(): Promise<void> {
    for await (const { text } of linesOf(this.child.stdout, LIMITS.line_bytes)) {
      let message;
      try {
        message = Object(JSON.parse(text));
      } catch {
        this.listener.log(text);
        continue;
      }
      const { id, result, error, event, data } = message;
      if (typeof event === "string") this.listener.event({ event, data: Object(data) });
      const pending = this.#pending.has(id) && this.#settle(id);
      if (!pending) continue;
      this.consecutiveTimeouts = 0;
      if (error) {
        pending.reject(
          errorFrom(error) ?? failure("internal_error", `The runtime failed: ${quote(error)}`),
        );
      } else pending.resolve(result);
    }
  }

  async #readLog(): Promise<void> {
    for await (const { text } of linesOf(this.child.stderr, LIMITS.line_bytes)) {
      this.listener.log(this.#lastLog = text);
    }
  }

  async #finish(status: Deno.CommandStatus, reading: Promise<unknown>): Promise<void> {
    removeEventListener("unload", this.kill);
    const late = Promise.withResolvers<void>();
    const timer = setTimeout(late.resolve, DRAIN_MS);
    await Promise.race([reading, late.promise]);
    clearTimeout(timer);
    this.child.unref();
    const how = status.signal
      ? `was killed by ${status.signal}`
      : `exited with status ${status.code}`;
    const words = this.#lastLog && ` Its last words: ${quote(this.#lastLog)}`;
    const error = this.#gone = failure("internal_error", `The runtime ${how}.${words}`);
    this.#writer.close().catch(() => {});
    clearTimeout(this.#heartbeat);
    this.listener.exited(status, error);
    for (const id of [...this.#pending.keys()]) this.#settle(id)!.reject(error);
  }
}

import type { BackendCommands, BackendEvent } from "../../api/backend.ts";
import { failure, type SonicEngineError } from "../../api/error.ts";
import type { EngineTime } from "../../api/playback.ts";
import type { RuntimeCapabilities, RuntimeVersion } from "../../api/runtime.ts";
import { safely } from "../../support/safely.ts";
import { printable, quote } from "../../support/text.ts";
import { EXTENSION, OFFLINE, PROTOCOL, type RuntimeEvent } from "../wire/protocol.ts";
import type { ChildClock } from "./child_clock.ts";
import { ChildConnection } from "./connection.ts";
import type { Dialect } from "./dialect.ts";
import type { SidecarOptions } from "./options.ts";
import { PlainDialect } from "./plain_dialect.ts";
import { SonalDialect } from "./sonal_dialect.ts";

function printLog(line: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(printable(line) + "\n"));
}

/** One run of the runtime: its handshake, and the playbacks that live and die with it. */
export class Child {
  readonly connection: ChildConnection;
  version: RuntimeVersion | null = null;
  /**
   * The handle and playback id of the event being passed to `onEvent`, kept because the playback
   * may just have ended.
   */
  #announced: [handle: unknown, id: string | undefined] | null = null;
  #dialect: Dialect | null = null;
  readonly #playbacks = new Set<string>();
  /** Whether playbacks keep this process alive. Those that wait for a render would do so for ever. */
  #holds = true;

  constructor(
    process: Deno.ChildProcess,
    readonly options: SidecarOptions,
    readonly emit: (event: BackendEvent) => void,
    onGone: (error: SonicEngineError) => void,
  ) {
    const { requestTimeoutMs = 10_000, maxConsecutiveTimeouts = 3, onStderr = printLog } = options;
    this.connection = new ChildConnection(process, requestTimeoutMs, {
      event: (event) => this.#receive(event),
      log: (line) => safely(() => onStderr(line)),
      timedOut: () => {
        const count = this.connection.consecutiveTimeouts;
        if (count !== maxConsecutiveTimeouts) return;
        safely(() => options.onSuspect?.(count));
        this.connection.kill();
      },
      exited: ({ code, signal }, error) => {
        safely(() => options.onExit?.(signal ? null : code, signal));
        onGone(error);
      },
    });
  }

  async shakeHands(clock: ChildClock): Promise<void> {
    const { connection } = this;
    const { handshakeTimeoutMs = 5000, latency, hrtf, layout, network_timeout_ms } = this.options;
    const version = await connection.request<RuntimeVersion | null>(
      "version",
      {},
      handshakeTimeoutMs,
    );
    if (version?.protocol !== PROTOCOL) {
      throw failure(
        "internal_error",
        `The runtime speaks the protocol ${quote(version?.protocol)}, not "${PROTOCOL}".`,
      );
    }
    const emit = (event: BackendEvent): void => this.#emit(event);
    const offered = version.name === "sonal" &&
      await connection.request<RuntimeCapabilities>("get_capabilities");
    if (offered && offered.features.includes(EXTENSION)) {
      await connection.request("sonal.attach", {
        options: { latency, hrtf, layout, network_timeout_ms },
        now_ms: clock.now,
      });
      this.#holds = !offered.features.includes(OFFLINE);
      this.#dialect = new SonalDialect(connection, emit);
    } else {
      this.#dialect = new PlainDialect(connection, version.name, emit);
    }
    this.version = version;
  }

  async run(method: keyof BackendCommands, args: unknown[]): Promise<unknown> {
    if (method !== "play") return await this.#dialect!.run(method, args);
    const id = args[0] as string;
    this.#playbacks.add(id);
    this.connection.held = this.#holds;
    try {
      return await this.#dialect!.run(method, args);
    } catch (error) {
      // After a time-out the child may still start the sound, which nothing could stop later.
      this.#dialect!.run("stop", [id]).catch(() => {});
      this.#forget(id);
      throw error;
    }
  }

  time(): Promise<EngineTime> | undefined {
    return this.#dialect?.time?.();
  }

  playbackOf(handle: unknown): string | undefined {
    return this.#announced?.[0] === handle
      ? this.#announced?.[1]
      : this.#dialect?.playbackOf(handle);
  }

  /** Ends every playback with `error`, or as stopped if there is no error. */
  endPlaybacks(error?: SonicEngineError): void {
    for (const playback_id of this.#playbacks) {
      const data = error
        ? { reason: "error" as const, error: error.sonic }
        : { reason: "stopped" as const };
      this.#emit({ event: "playback_ended", data: { playback_id, ...data } });
    }
  }

  #receive(event: RuntimeEvent): void {
    this.#announced = [event.data.handle, this.#dialect?.playbackOf(event.data.handle)];
    this.#dialect?.receive(event);
    if (!event.event.startsWith("sonal.")) safely(() => this.options.onEvent?.(event));
    this.#announced = null;
  }

  #emit(event: BackendEvent): void {
    if (event.event === "playback_ended") this.#forget(event.data.playback_id);
    this.emit(event);
  }

  #forget(id: string): void {
    this.#dialect?.forget(id);
    this.#playbacks.delete(id);
    this.connection.held = this.#holds && this.#playbacks.size > 0;
  }
}

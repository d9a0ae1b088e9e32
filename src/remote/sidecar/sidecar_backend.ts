import type { AudioBackend, BackendCommands, BackendEvent } from "../../api/backend.ts";
import { failure, type SonicEngineError, toEngineError } from "../../api/error.ts";
import type { RuntimeCapabilities, RuntimeHealth, RuntimeVersion } from "../../api/runtime.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../../api/speech.ts";
import { checkOptions } from "../../backends/options.ts";
import { SettingsLog } from "../../backends/settings_log.ts";
import { safely } from "../../support/safely.ts";
import { Child } from "./child.ts";
import { ChildClock } from "./child_clock.ts";
import { SIDECAR_RULES, type SidecarOptions } from "./options.ts";
import { spawnRuntime } from "./spawn.ts";

/**
 * Plays through a child process, so that a crash in native code cannot take the application down.
 *
 * ```ts no-run
 * import { SidecarBackend, SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine(new SidecarBackend({ maxRestarts: 10 }));
 * await engine.ended(await engine.play({ kind: "asset", asset_ref: "rain.flac" }));
 * ```
 */
export class SidecarBackend implements AudioBackend {
  readonly #options: SidecarOptions;
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  readonly #settings = new SettingsLog(() => this.now_ms());
  readonly #clock = new ChildClock(() => this.alive ? this.#child!.time() : undefined);
  /**
   * The child that commands wait for. The promise stays rejected once there will be no more
   * restarts.
   */
  #ready: Promise<Child> | null = null;
  #child: Child | null = null;
  #givenUp = false;
  #restarts = 0;
  #disposal: Promise<void> | null = null;

  /** Creates the backend, which starts no process until `start` or the first command. */
  constructor(options: SidecarOptions = {}) {
    checkOptions("SidecarBackend", options, SIDECAR_RULES);
    this.#options = { ...options };
  }

  /** Whether a child is running and has answered the handshake. */
  get alive(): boolean {
    return this.runtimeVersion !== null && !this.#disposal;
  }

  /** The child's answer to the handshake, or null if no child is running. */
  get runtimeVersion(): RuntimeVersion | null {
    return this.#child?.version ?? null;
  }

  /** The number of requests that have timed out since the child last answered one. */
  get consecutiveTimeouts(): number {
    return this.#child?.connection.consecutiveTimeouts ?? 0;
  }

  /** The number of times that the child has been restarted after dying. */
  get restartCount(): number {
    return this.#restarts;
  }

  /** The child's process id, or null if there is none. */
  get pid(): number | null {
    return this.#child?.connection.child.pid ?? null;
  }

  /**
   * Starts the child if none is running. If the restarts had been used up, their count is reset.
   */
  async start(): Promise<void> {
    if (this.#givenUp) [this.#givenUp, this.#ready, this.#restarts] = [false, null, 0];
    await this.#running();
  }

  /** Runs one of the engine's commands. */
  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    const result = await this.#settings.run(await this.#running(), method, args);
    // After a load the child has opened its device, and so knows its lead.
    if (method === "load") await this.#clock.refresh();
    return result as ReturnType<BackendCommands[Method]>;
  }

  /** Returns the engine's time of the sound being heard, as last read from the child. */
  now_ms(): number {
    return this.#clock.now;
  }

  /**
   * Sets the clock's first reading, before a child is started.
   *
   * @ignore
   */
  startClockAt(ms: number): void {
    this.#clock.startAt(ms);
  }

  /** Returns how far past `now_ms` a scheduled time must be to be kept exactly. */
  lead_ms(): number {
    return this.#clock.lead;
  }

  /** Adds a listener for the backend's events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /**
   * Sends a request of the wire protocol, in order with the commands, and waits for as long as the
   * child answers others.
   *
   * @ignore
   */
  async request<Result>(method: string, params: object = {}): Promise<Result> {
    return (await this.#running()).connection.request(method, params, Infinity);
  }

  /**
   * Sends a request as `request` does, but does not wait for its answer.
   *
   * @ignore
   */
  async notify(method: string, params: object): Promise<void> {
    (await this.#running()).connection.notify(method, params);
  }

  /** Asks the runtime for its health report. */
  async getHealth(): Promise<RuntimeHealth> {
    return (await this.#running()).connection.request("get_health");
  }

  /** Asks the runtime which engines, features and formats it supports. */
  async getCapabilities(): Promise<RuntimeCapabilities> {
    return (await this.#running()).connection.request("get_capabilities");
  }

  /** Lists the runtime's voices. */
  listVoices(): Promise<VoiceInfo[]> {
    return this.call("list_voices");
  }

  /** Has the runtime load its speech model. */
  preloadModel(): Promise<ModelLoad> {
    return this.call("preload_model");
  }

  /** Asks the runtime whether its speech model is loaded. */
  getModelStatus(): Promise<ModelStatus> {
    return this.call("get_model_status");
  }

  /** Has the runtime check its speech files. */
  validateAssets(): Promise<AssetReport> {
    return this.call("validate_assets");
  }

  /**
   * Returns the playback id for a handle in one of the runtime's events. Handles are removed
   * automatically, not by this call.
   */
  resolveAndRemoveHandle(handle: unknown): string | undefined {
    return this.#child?.playbackOf(handle);
  }

  /** Shuts the child down, and kills it if it does not exit in time. */
  dispose(): Promise<void> {
    return this.#disposal ??= (async () => {
      if (!this.#child) await this.#ready?.catch(() => {});
      await this.#child?.connection.close();
    })();
  }

  #running(): Promise<Child> {
    if (this.#disposal) {
      return Promise.reject(failure("internal_error", "The sidecar has been disposed."));
    }
    // If the first start fails, the next command tries again, since the cause may have been fixed.
    return this.#ready ??= this.#launch().catch((error) => {
      this.#ready = null;
      throw error;
    });
  }

  async #launch(): Promise<Child> {
    const emit = (event: BackendEvent): void =>
      this.#listeners.forEach((listener) => listener(event));
    const process = await spawnRuntime(this.#options);
    const onGone = (error: SonicEngineError): void => this.#gone(child, error);
    const child: Child = this.#child = new Child(process, this.#options, emit, onGone);
    try {
      if (this.#disposal) throw failure("internal_error", "The sidecar has been disposed.");
      await child.shakeHands(this.#clock);
    } catch (error) {
      child.connection.kill();
      await child.connection.exited;
      throw error;
    }
    for (const [method, args] of this.#settings.commands) child.run(method, args).catch(() => {});
    return child;
  }

  #gone(child: Child, error: SonicEngineError): void {
    this.#child = null;
    if (child.version && !this.#disposal) (this.#ready = this.#restart(error)).catch(() => {});
    child.endPlaybacks(this.#disposal ? undefined : error);
  }

  async #restart(cause: SonicEngineError): Promise<Child> {
    const { autoRestart = true, maxRestarts = 3, onRestart } = this.#options;
    while (autoRestart && this.#restarts < maxRestarts && !this.#disposal) {
      const attempt = ++this.#restarts;
      try {
        const child = await this.#launch();
        safely(() => onRestart?.(attempt));
        return child;
      } catch (error) {
        cause = toEngineError(error);
      }
    }
    this.#givenUp = true;
    const why = autoRestart ? `Its ${maxRestarts} restarts are used up` : "autoRestart is off";
    throw failure("internal_error", `${cause.message} ${why}; start() starts it again.`);
  }
}

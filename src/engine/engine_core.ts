import type { AudioBackend, BackendCommands, BackendEvent } from "../api/backend.ts";
import { type Command, type CommandName, commandNamed, COMMANDS } from "../api/commands.ts";
import { convolutionsIn } from "../api/convolutions.ts";
import type { BusSettings, Effects } from "../api/effects.ts";
import { failure, toEngineError } from "../api/error.ts";
import type { EngineEvents } from "../api/events.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import type { PlaybackState, PlayOptions } from "../api/playback.ts";
import type {
  LoadedSource,
  Source,
  SynthesisSource,
  SynthesisStreamSource,
} from "../api/sources.ts";
import type { Timing } from "../api/timing.ts";
import { BusTable } from "../backends/bus_table.ts";
import { reportFailure } from "../backends/posting.ts";
import { DownloadLog } from "../sources/speech/download_log.ts";
import { printable, quote } from "../support/text.ts";
import { Emitter } from "./emitter.ts";
import { resolveImpulses } from "./impulses.ts";
import { type Entry, Registry } from "./registry.ts";

type Method = CommandName & keyof BackendCommands;

/** Tracks an engine's playbacks and buses, decides what may start, and delivers events. */
export class EngineCore {
  readonly registry = new Registry();
  readonly events = new Emitter<EngineEvents>();
  readonly assets = new Map<string, string>();
  readonly buses = new BusTable();
  readonly #downloads = new DownloadLog(report);
  readonly #createdAt = performance.now();
  #disposal: Promise<void> | null = null;

  constructor(readonly backend: AudioBackend) {
    backend.subscribe((event) => this.receive(event));
  }

  get disposed(): boolean {
    return this.#disposal !== null;
  }

  get nowMs(): number {
    return this.backend.now_ms?.() ?? performance.now() - this.#createdAt;
  }

  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    if (this.#disposal) throw failure("internal_error", `${method}: the engine has been disposed.`);
    try {
      resolveImpulses(this, method, args);
      const result = await this.backend.call(method, ...args);
      this.#tell(method, args);
      return result;
    } catch (error) {
      throw toEngineError(error);
    }
  }

  /** Sends a command without waiting for it. A failure is reported as an event. */
  post(method: keyof BackendCommands, args: unknown[]): void {
    if (this.#disposal) return;
    if (this.backend.post && convolutionsIn(method, args).length === 0) {
      this.backend.post(method, args);
      return this.#tell(method, args);
    }
    this.call(method, ...args as []).catch((error) =>
      reportFailure(method, args, error, (event) => this.receive(event))
    );
  }

  async start(
    source: Source | LoadedSource,
    options: PlayOptions,
    replaced?: Entry,
    signal?: AbortSignal,
  ): Promise<string> {
    signal?.throwIfAborted();
    if (source.kind === "synthesis") options = { ...options, bus: options.bus ?? SPEECH_BUS };
    // The playback is registered before the first await, so that concurrent calls see one another.
    const replaces = this.checkStart(options, replaced), entry = this.registry.add(options);
    const { id } = entry;
    let cancelled: Promise<boolean> | undefined;
    const onAbort = (): void => void (cancelled = this.#cancel(entry, replaces.length > 0));
    signal?.addEventListener("abort", onAbort);
    let resolved = source;
    try {
      if (source.kind !== "loaded") resolved = this.resolve(source);
      await this.call("play", id, resolved, options, replaces.map(({ id }) => id));
    } catch (error) {
      this.registry.discard(id, toEngineError(error).sonic);
      throw error;
    } finally {
      signal?.removeEventListener("abort", onAbort);
    }
    if (cancelled && await cancelled) throw signal!.reason;
    this.#started(entry, replaces, resolved);
    return id;
  }

  /** Starts a loaded sound, with no wait. */
  startLoaded(source: LoadedSource, options: PlayOptions): Entry {
    if (this.#disposal) throw failure("internal_error", "play: the engine has been disposed.");
    const replaces = this.checkStart(options), entry = this.registry.add(options);
    this.post("play", [entry.id, source, options, replaces.map(({ id }) => id)]);
    this.#started(entry, replaces, source);
    return entry;
  }

  /** Gives the record of a play that is left out, as in a cooldown. It has ended as stopped. */
  skip(options: PlayOptions): Entry {
    if (this.#disposal) throw failure("internal_error", "play: the engine has been disposed.");
    const entry = this.registry.add(options);
    const data = { playback_id: entry.id, reason: "stopped" } as const;
    this.registry.end(entry.id, data.reason, {});
    // The event waits, so that no listener runs within the caller's `play`.
    queueMicrotask(() => this.events.emit("playback_ended", data));
    return entry;
  }

  /**
   * Sends a checked command to the backend, unless its target is a playback that has ended. It
   * throws at once for a fault that the engine can see by itself.
   */
  forward(method: Method, args: unknown[]): Promise<unknown> {
    const { on, reads, unended } = COMMANDS[method] as Command, target = args[0] as string;
    if (method === "set_bus") return this.#setBus(target, args[1] as BusSettings ?? {});
    if (method === "remove_bus" || (on === "playback or bus" && this.#isBus(target))) {
      return this.#forwardToBus(method, target, args);
    }
    if (!on) return this.call(method, ...args as []);
    const entry = this.registry.get(target);
    if (unended) this.#requireLive(target, method === "resume");
    this.note(entry, method, args);
    // A playback may have ended a moment ago, and adjusting it is then no error.
    return entry.reason !== null && !reads ? Promise.resolve() : this.call(method, ...args as []);
  }

  /** Records what a checked command does to a playback. */
  note(entry: Entry, method: Method, args: unknown[]): void {
    if (method === "stop") this.#noteStop(entry, args[1] as Timing | undefined);
    // A pause holds the fade of a stop, so a stopping playback can then be resumed.
    else if (method === "pause") entry.paused = entry.stopping;
  }

  async stop(entry: Entry, fade: Timing | undefined): Promise<void> {
    this.#noteStop(entry, fade);
    if (entry.reason === null) await this.call("stop", entry.id, fade);
  }

  /** Stops every playback, and ends the tails that they and earlier ones have left. */
  async stopAll(fade: Timing | undefined): Promise<void> {
    this.#tell("stop_all", [fade]);
    // The newest playback is stopped first, so that no queued one starts on the way.
    const stops = this.registry.live.reverse().map((entry) => this.stop(entry, fade));
    // A backend that does not know this command has no tails.
    const tails = this.call("end_tails", fade).catch(() => {});
    await Promise.all([...stops, tails]);
  }

  async stateOf(entry: Entry): Promise<PlaybackState> {
    const current = entry.reason === null ? await this.call("get_playback_state", entry.id) : null;
    if (!current) return structuredClone(entry.state);
    // The backend has nothing to stop once the last frame has been mixed, though not yet heard.
    return entry.stopping && current.status !== "paused"
      ? { ...current, status: "stopped" }
      : current;
  }

  /** Throws unless the rules let a playback start. Gives the others that it would replace. */
  checkStart(options: PlayOptions, replaced?: Entry): Entry[] {
    if (options.after !== undefined) this.registry.get(options.after);
    const { bus = DEFAULT_BUS, interrupt_mode = "mix" } = options;
    const others = interrupt_mode === "mix"
      ? []
      : this.registry.live.filter((entry) =>
        entry.bus === bus && !entry.stopping && entry !== replaced
      );
    if (interrupt_mode === "reject" && others.length > 0) {
      throw failure(
        "engine_busy",
        `The bus ${quote(bus)} is in use, and interrupt_mode is "reject".`,
      );
    }
    if (!this.buses.has(bus)) this.buses.checkRoomFor(bus);
    this.registry.checkRoom();
    return replaced ? [...others, replaced] : others;
  }

  /** Resolves an asset's name, and copies the source's data so that the caller cannot change it. */
  resolve(source: Source): Source {
    if (source.kind === "asset") {
      return { ...source, asset_ref: this.assets.get(source.asset_ref) ?? source.asset_ref };
    }
    if (source.kind === "synthesis") return withTextAsBytes(source);
    if (source.kind === "station") return { ...source, urls: [...source.urls] };
    if (source.kind === "samples") return { ...source, data: source.data.slice() };
    if (source.kind !== "memory") return source;
    const { data } = source;
    return { ...source, data: new Uint8Array(data instanceof Uint8Array ? data : data.slice(0)) };
  }

  receive({ event, data, state }: BackendEvent): void {
    if (event === "playback_ended") {
      const changes = state ?? { error: data.error ?? null };
      if (!this.registry.end(data.playback_id, data.reason, changes)) return;
      if (data.error && !this.events.has(event)) report(data.error.message);
    } else if (event === "warning" && !this.events.has(event)) {
      report(data.message);
    } else if (event === "download_progress" && !this.events.has(event)) {
      this.#downloads.note(data);
    }
    this.events.emit(event, data);
  }

  dispose(): Promise<void> {
    return this.#disposal ??= this.backend.dispose().finally(() => {
      for (const { id } of this.registry.live) {
        this.receive({ event: "playback_ended", data: { playback_id: id, reason: "stopped" } });
      }
    });
  }

  /** Says whether a command's target is a bus or a playback. Throws if it names nothing. */
  #isBus(target: string): boolean {
    if (this.registry.find(target)) return false;
    if (this.buses.has(target)) return true;
    throw failure(
      "playback_not_found",
      `There is no playback or bus ${quote(target)}. set_bus makes a bus.`,
    );
  }

  #forwardToBus(method: Method, name: string, args: unknown[]): Promise<unknown> {
    const { buses } = this;
    if (!buses.has(name)) throw failure("playback_not_found", `There is no bus ${quote(name)}.`);
    if (method === "set_effects") {
      if (name !== "master") return this.#setBus(name, { effects: args[1] as Effects | null });
      const message = 'set_effects: target must be a playback or a bus, but it is "master".';
      throw failure("invalid_params", message);
    }
    if (method === "set_send") {
      const settings = buses.withSend(name, args[1] as string, args[2] as number);
      return this.#route(method, name, settings, args);
    }
    if (method === "stop" || method === "remove_bus") {
      for (const entry of this.registry.live) {
        if (buses.pathOf(entry.bus).includes(name)) this.#noteStop(entry, args[1] as Timing);
      }
    }
    if (method === "remove_bus") buses.remove(name);
    // Only the backend knows which sends are left after this, so it alone checks them for circles.
    if (method === "cancel_scheduled") buses.store(name, { sends: null });
    return this.call(method, ...args as []);
  }

  #setBus(name: string, settings: BusSettings): Promise<unknown> {
    return this.#route("set_bus", name, settings, [name, settings]);
  }

  /** Sends a command that may reroute a bus. Later calls see the new routing unless it fails. */
  #route(method: Method, name: string, settings: BusSettings, args: unknown[]): Promise<unknown> {
    const { buses } = this;
    buses.check(method, name, settings);
    const state = buses.get(name), { output = "master", sends = null } = state;
    buses.store(name, settings);
    const stored = { ...state };
    return this.call(method, ...args as []).catch((error) => {
      const unchanged = state.output === stored.output && state.sends === stored.sends;
      // The old output may have been removed or moved since, and must not close a circle.
      const open = buses.has(output) && !buses.pathOf(output).includes(name);
      if (unchanged && open && buses.has(name)) buses.store(name, { output, sends });
      throw error;
    });
  }

  /** Records a stop, unless it is scheduled for later: until then the playback counts as live. */
  #noteStop(entry: Entry, fade: Timing | undefined): void {
    entry.stopping ||= typeof fade !== "object" || (fade.at_ms ?? -Infinity) <= this.nowMs;
  }

  /**
   * Cancels a playback that is opening. Returns false if it has already begun to replace others.
   */
  async #cancel(entry: Entry, replacing: boolean): Promise<boolean> {
    const answer = replacing ? await this.call("call_off", entry.id).catch(() => null) : null;
    if (typeof answer === "boolean") return answer;
    await this.stop(entry, 0).catch(() => {});
    return true;
  }

  #started(entry: Entry, replaces: Entry[], source: Source | LoadedSource): void {
    const { id: playback_id, options } = entry, { at_ms } = options;
    // A playback that was stopped while it opened must not bring back a bus that has been removed.
    if (!entry.stopping) this.buses.get(entry.bus);
    for (const other of replaces) this.#noteStop(other, { at_ms });
    if (!this.events.has("playback_started") || entry.reason !== null) return;
    const data = { playback_id, source: source.kind === "loaded" ? null : source, options };
    this.events.emit("playback_started", data);
  }

  #tell(name: string, args: unknown[]): void {
    if (!this.events.has("command") || name === "play" || name === "get_levels") return;
    const command = commandNamed(name);
    if (command && !command.reads) this.events.emit("command", { name, args });
  }

  /** Throws if a playback is over, for the commands that promise more of it. */
  #requireLive(id: string, allowPaused: boolean): void {
    const { reason, stopping, paused } = this.registry.get(id);
    if (reason === "lease_expired") {
      throw failure("lease_expired", `The lease of playback ${quote(id)} has expired.`);
    }
    if (reason || (stopping && !(paused && allowPaused))) {
      throw failure(
        "playback_not_found",
        `Playback ${quote(id)} has ended (${reason ?? "stopped"}).`,
      );
    }
  }
}

/** Encodes a stream of text as UTF-8, because backends carry every stream as bytes. */
function withTextAsBytes(source: SynthesisSource | SynthesisStreamSource): Source {
  if (!("stream" in source) || source.stream === undefined) {
    // A field that is present but undefined must not pass for a stream.
    Reflect.deleteProperty(source, "stream");
    return source;
  }
  const strings = ReadableStream.from(source.stream).pipeThrough(
    new TransformStream<string, string>({
      transform(chunk, controller) {
        if (typeof chunk !== "string") throw new TypeError("it gave a chunk that is not a string");
        controller.enqueue(chunk);
      },
    }),
  );
  return { ...source, stream: strings.pipeThrough(new TextEncoderStream()) as never };
}

/** Prints a message that no listener took, so that a silence is never left unexplained. */
function report(message: string): void {
  // deno-lint-ignore no-console
  console.warn("%s", `sonal: ${printable(message)}`);
}

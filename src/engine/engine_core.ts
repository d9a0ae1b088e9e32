import type { AudioBackend, BackendCommands, BackendEvent } from "../api/backend.ts";
import { failure, toEngineError } from "../api/error.ts";
import type { EngineEvents } from "../api/events.ts";
import { DEFAULT_BUS, initialState, SPEECH_BUS } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import type { PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Source, SynthesisSource, SynthesisStreamSource } from "../api/sources.ts";
import { DownloadLog } from "../sources/speech/download_log.ts";
import { printable, quote } from "../support/text.ts";
import { Emitter } from "./emitter.ts";
import { type Entry, Registry } from "./registry.ts";

/** The rules behind `SonicEngine`'s commands: what exists, what may start, and who is told. */
export class EngineCore {
  readonly registry = new Registry();
  readonly events = new Emitter<EngineEvents>();
  readonly assets = new Map<string, string>();
  readonly #buses = new Set([DEFAULT_BUS, SPEECH_BUS]);
  readonly #downloads = new DownloadLog(report);
  #disposal: Promise<void> | null = null;

  constructor(readonly backend: AudioBackend) {
    backend.subscribe((event) => this.receive(event));
  }

  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    if (this.#disposal) throw failure("internal_error", `${method}: the engine has been disposed.`);
    try {
      return await this.backend.call(method, ...args);
    } catch (error) {
      throw toEngineError(error);
    }
  }

  async start(
    source: Source,
    options: PlayOptions,
    replaced?: Entry,
    signal?: AbortSignal,
  ): Promise<string> {
    signal?.throwIfAborted();
    if (options.after !== undefined) this.registry.get(options.after);
    if (source.kind === "synthesis") options = { ...options, bus: options.bus ?? SPEECH_BUS };
    const bus = options.bus ?? DEFAULT_BUS;
    const interrupts = options.interrupt_mode === "replace" || options.interrupt_mode === "reject";
    const others = interrupts
      ? this.registry.live.filter((entry) =>
        entry.state.bus === bus && !entry.stopping && entry !== replaced
      )
      : [];
    if (options.interrupt_mode === "reject" && others.length > 0) {
      throw failure(
        "engine_busy",
        `The bus ${quote(bus)} is in use, and interrupt_mode is "reject".`,
      );
    }
    const replaces = replaced ? [...others, replaced] : others;
    this.#checkRoomFor(bus);
    // Registered before the first wait, so that calls made together see one another.
    const entry = this.registry.add(
      initialState(crypto.randomUUID(), options),
      options.output_device_id,
    );
    const { id } = entry;
    const giveUp = (): void => void this.stop(entry, 0).catch(() => {});
    signal?.addEventListener("abort", giveUp);
    try {
      await this.call(
        "play",
        id,
        this.#resolve(source),
        options,
        replaces.map((entry) => entry.id),
      );
    } catch (error) {
      this.registry.discard(id);
      throw error;
    } finally {
      signal?.removeEventListener("abort", giveUp);
    }
    signal?.throwIfAborted();
    this.#buses.add(bus);
    for (const entry of replaces) entry.stopping = true;
    return id;
  }

  /** Runs a command that adjusts a playback. It may have ended a moment ago, and that is no error. */
  async adjust<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<void> {
    if (this.registry.get(args[0] as string).reason === null) await this.call(method, ...args);
  }

  /** Throws if a playback is over, for the commands that promise more of it. */
  requireLive(id: string): void {
    const { reason, stopping } = this.registry.get(id);
    if (reason === "lease_expired") {
      throw failure("lease_expired", `The lease of playback ${quote(id)} has expired.`);
    }
    if (reason || stopping) {
      throw failure(
        "playback_not_found",
        `Playback ${quote(id)} has ended (${reason ?? "stopped"}).`,
      );
    }
  }

  async stop(entry: Entry, fadeMs: number | undefined): Promise<void> {
    entry.stopping = true;
    if (entry.reason === null) await this.call("stop", entry.id, fadeMs);
  }

  async stateOf(entry: Entry): Promise<PlaybackState> {
    const current = entry.reason === null ? await this.call("get_playback_state", entry.id) : null;
    if (!current) return structuredClone(entry.state);
    // The backend has nothing to stop once the last frame has been mixed, though not yet heard.
    return entry.stopping ? { ...current, status: "stopped" } : current;
  }

  /** What a command's target names. */
  kindOf(target: string): "playback" | "master" | "bus" {
    if (target === "master") return "master";
    if (this.registry.find(target)) return "playback";
    if (this.#buses.has(target)) return "bus";
    throw failure(
      "playback_not_found",
      `There is no playback or bus ${quote(target)}. set_bus makes a bus.`,
    );
  }

  addBus(name: string): void {
    this.#checkRoomFor(name);
    this.#buses.add(name);
  }

  receive({ event, data, state }: BackendEvent): void {
    if (event === "playback_ended") {
      if (
        !this.registry.end(data.playback_id, data.reason, state ?? { error: data.error ?? null })
      ) return;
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

  #checkRoomFor(bus: string): void {
    if (this.#buses.has(bus) || this.#buses.size < LIMITS.buses) return;
    throw failure(
      "engine_busy",
      `The bus ${quote(bus)} would pass the limit of ${LIMITS.buses} buses.`,
    );
  }

  #resolve(source: Source): Source {
    if (source.kind === "asset") {
      return { ...source, asset_ref: this.assets.get(source.asset_ref) ?? source.asset_ref };
    }
    if (source.kind === "synthesis") return withTextAsBytes(source);
    if (source.kind !== "memory") return source;
    const { data } = source;
    return { ...source, data: new Uint8Array(data instanceof Uint8Array ? data : data.slice(0)) };
  }
}

function hasStream(
  source: SynthesisSource | SynthesisStreamSource,
): source is SynthesisStreamSource {
  return (source as SynthesisStreamSource).stream !== undefined;
}

/** Backends carry every stream as bytes. */
function withTextAsBytes(source: SynthesisSource | SynthesisStreamSource): Source {
  if (!hasStream(source)) {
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

/** Silence with no explanation is worse than a line on stderr. */
function report(message: string): void {
  // deno-lint-ignore no-console
  console.warn("%s", `sonal: ${printable(message)}`);
}

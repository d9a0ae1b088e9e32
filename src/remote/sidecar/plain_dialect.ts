import type { BackendCommands, BackendEvent, CommandHandlers } from "../../api/backend.ts";
import { endReason } from "../../api/end_reason.ts";
import { failure, type SonicEngineError, toEngineError } from "../../api/error.ts";
import type { DeviceInfo, PlaybackState, PlayOptions } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import type { Timing } from "../../api/timing.ts";
import { NullRuntime } from "../../backends/null_runtime.ts";
import { DEFAULT_VOICE } from "../../sources/speech/voices.ts";
import { quote } from "../../support/text.ts";
import { PROTOCOL, type RuntimeEvent } from "../wire/protocol.ts";
import type { Connection } from "./connection.ts";
import type { Dialect } from "./dialect.ts";

/** A loop with no crossfade is still the loop that was asked for. */
const KNOWN_OPTIONS: string[] = [
  "loop",
  "loop_crossfade_ms",
  "start_ms",
  "delay_start_ms",
  "fade_in_ms",
  "fade_out_ms",
  "crossfade_ms",
  "initial_volume",
  "initial_pan",
  "output_device_id",
  "owner_lease_ms",
  "interrupt_mode",
  "bus",
] satisfies (keyof PlayOptions)[];
/** `synthesize` answers only when the whole text is done. */
const SYNTHESIS_PATIENCE = 30;

interface Sound {
  handle: string;
  duration_ms: number | null;
  options: PlayOptions;
  /** Ends its delay, or its last fade. */
  timer?: ReturnType<typeof setTimeout>;
  /** Sends `play`. Null once that has been done. */
  begin: (() => Promise<unknown>) | null;
  stopping: boolean;
}

/**
 * For a runtime that knows only ndjson-stdio-v1. States, leases, delays and the master volume are
 * kept on this side; anything else that the protocol lacks is refused by name.
 */
export class PlainDialect implements Dialect {
  readonly #sounds = new Map<string, Sound>();
  readonly #states: NullRuntime;
  /** Playbacks whose sound is being loaded, the oldest first, and whether it is speech. */
  readonly #loading = new Map<string, boolean>();
  #master = 1;

  constructor(
    readonly connection: Connection,
    readonly name: string,
    readonly emit: (event: BackendEvent) => void,
  ) {
    this.#states = new NullRuntime((event) => {
      const { playback_id, reason } = event.data as { playback_id: string; reason: string };
      if (reason === "lease_expired") this.#tell(playback_id, "stop", {}).catch(() => {});
      emit(event);
    });
  }

  async run(method: keyof BackendCommands, args: unknown[]): Promise<unknown> {
    const handler = this.#handlers[method];
    if (!handler) throw this.#lacks(method);
    return await Reflect.apply(handler, null, args);
  }

  receive({ event, data: { handle, ...data } }: RuntimeEvent): void {
    const id = this.playbackOf(handle);
    if (event === "playback_ended" && id) this.#states.end(id, endReason(data.reason));
    if (!event.startsWith("synthesis_")) return;
    // These come before the answer that tells the handle.
    const playback_id = id ?? [...this.#loading].find(([, isSpeech]) => isSpeech)?.[0];
    if (playback_id) this.emit({ event, data: { playback_id, ...data } } as BackendEvent);
  }

  playbackOf(handle: unknown): string | undefined {
    return [...this.#sounds].find(([, sound]) => sound.handle === handle)?.[0];
  }

  forget(id: string): void {
    clearTimeout(this.#sounds.get(id)?.timer);
    this.#sounds.delete(id);
    this.#loading.delete(id);
    this.#states.discard(id);
  }

  readonly #handlers: Partial<CommandHandlers> = {
    play: (id, source, options, replaces) => this.#play(id, source as Source, options, replaces),
    stop: (id, fadeMs) => this.#stop(id, this.#length(fadeMs)),
    pause: async (id, fade) => {
      const fadeMs = this.#length(fade);
      const sound = this.#sounds.get(id);
      if (sound?.begin) clearTimeout(sound.timer);
      else await this.#tell(id, "pause", { fade_out_ms: fadeMs ?? sound?.options.fade_out_ms });
      this.#states.pause(id);
    },
    resume: async (id, fade) => {
      const fade_in_ms = this.#length(fade);
      await (this.#sounds.get(id)?.begin?.() ?? this.#tell(id, "resume", { fade_in_ms }));
      this.#states.resume(id);
    },
    seek: (id, position_ms) => this.#tell(id, "seek", { position_ms: Math.round(position_ms) }),
    set_volume: async (target, level, fade) => {
      const fade_ms = this.#length(fade);
      if (target === "master") this.#master = level;
      else this.#states.set_volume(this.#playback(target), level);
      await Promise.all(
        [...this.#sounds.keys()].filter((id) => target === "master" || id === target)
          .map((id) => this.#tell(id, "set_volume", { level: this.#volumeOf(id), fade_ms })),
      );
    },
    set_pan: async (target, value, ramp) => {
      const ramp_ms = this.#length(ramp);
      await this.#tell(this.#playback(target), "set_pan", { value, ramp_ms });
      this.#states.set_pan(target, value);
    },
    get_devices: async () =>
      (await this.connection.request<DeviceInfo[]>("list_devices"))
        .map(({ device_id, name, is_default }) => ({ device_id, name, is_default })),
    set_output_device: async (device_id) => {
      await this.connection.request("set_device", { device_id });
      this.#states.set_output_device(device_id);
    },
    renew_lease: (id, leaseMs) => this.#states.renew_lease(id, leaseMs),
    get_playback_state: (id) => this.#state(id),
    get_health: () => this.#states.get_health(),
    list_voices: () => this.connection.request("list_voices"),
    preload_model: () => this.#slowly("preload_model", {}),
    get_model_status: () => this.connection.request("get_model_status"),
    validate_assets: () => this.connection.request("validate_assets"),
  };

  #lacks(feature: string): SonicEngineError {
    return failure(
      "method_not_found",
      `${feature} needs Sonal's own runtime. ${
        quote(this.name)
      } speaks only ${PROTOCOL}, which lacks it.`,
    );
  }

  /** A fade with another curve is still the fade that was asked for. One at another time is not. */
  #length(timing: Timing | undefined): number | undefined {
    if (typeof timing !== "object") return timing;
    if (timing.at_ms !== undefined) throw this.#lacks("at_ms");
    return timing.ms;
  }

  #playback(target: string): string {
    if (this.#sounds.has(target)) return target;
    throw this.#lacks(`The level or balance of ${quote(target)}`);
  }

  #volumeOf(id: string): number {
    return this.#master * (this.#states.get_playback_state(id)?.volume ?? 0);
  }

  #slowly<Result>(method: string, params: object): Promise<Result> {
    return this.connection.request(method, params, SYNTHESIS_PATIENCE * this.connection.timeoutMs);
  }

  /** A sound may end while a request for it is on its way, and that is no error. */
  async #tell<Result = void>(
    id: string,
    method: string,
    params: object,
  ): Promise<Result | undefined> {
    const sound = this.#sounds.get(id);
    // sonic-runtime takes times only as integers.
    const fields = Object.entries(params).map((
      [name, value],
    ) => [name, name.endsWith("_ms") && value ? Math.round(value) : value]);
    try {
      return sound &&
        await this.connection.request(method, {
          handle: sound.handle,
          ...Object.fromEntries(fields),
        });
    } catch (error) {
      if (toEngineError(error).sonic.code !== "playback_not_found") throw error;
      this.#states.end(id, "completed");
    }
  }

  #load(source: Source): Promise<Pick<Sound, "handle" | "duration_ms">> {
    if (source.kind === "asset") {
      return this.connection.request("load_asset", { asset_ref: source.asset_ref });
    }
    if (source.kind !== "synthesis" || "stream" in source) {
      throw this.#lacks(
        `A ${"stream" in source ? "streamed " : ""}source of kind ${quote(source.kind)}`,
      );
    }
    const { engine = "kokoro", voice = DEFAULT_VOICE, text, speed } = source;
    return this.#slowly("synthesize", { engine, voice, text, speed });
  }

  async #play(id: string, source: Source, options: PlayOptions, replaces: string[]): Promise<void> {
    const [unknown] =
      Object.entries(options).find(([name, value]) =>
        value !== undefined && !KNOWN_OPTIONS.includes(name)
      ) ?? [];
    if (unknown) throw this.#lacks(`The option ${unknown}`);
    const loading = this.#load(source);
    this.#loading.set(id, source.kind === "synthesis");
    const { handle, duration_ms = null } = await loading.catch((error) => {
      this.#loading.delete(id);
      throw error;
    });
    // It was stopped meanwhile.
    if (!this.#loading.delete(id)) {
      return void this.connection.request("stop", { handle }).catch(() => {});
    }

    const { loop, output_device_id, start_ms, delay_start_ms } = options;
    const crossfade = replaces.length > 0 ? options.crossfade_ms : undefined;
    const begin = (): Promise<unknown> => {
      clearTimeout(sound.timer);
      sound.begin = null;
      const { pan } = this.#states.get_playback_state(id)!;
      const fade_in_ms = crossfade || options.fade_in_ms;
      return this.#tell(id, "play", {
        volume: this.#volumeOf(id),
        pan,
        fade_in_ms,
        loop,
        output_device_id,
      });
    };
    const sound: Sound = { handle, duration_ms, options, begin, stopping: false };
    this.#sounds.set(id, sound);
    this.#states.add(id, options);
    try {
      if (start_ms) await this.#tell(id, "seek", { position_ms: start_ms });
      if (!delay_start_ms) await begin();
      else {sound.timer = setTimeout(() =>
          begin().catch((error) => this.#fail(id, error)), delay_start_ms);}
    } catch (error) {
      this.forget(id);
      this.connection.request("stop", { handle }).catch(() => {});
      throw error;
    }
    await Promise.all(replaces.map((other) => this.#stop(other, crossfade)));
  }

  #fail(playback_id: string, error: unknown): void {
    this.#tell(playback_id, "stop", {}).catch(() => {});
    this.emit({
      event: "playback_ended",
      data: { playback_id, reason: "error", error: toEngineError(error).sonic },
    });
  }

  async #stop(id: string, fadeMs: number | undefined): Promise<void> {
    if (this.#loading.has(id)) {
      return this.emit({ event: "playback_ended", data: { playback_id: id, reason: "stopped" } });
    }
    const sound = this.#sounds.get(id);
    if (!sound || sound.stopping) return;
    const fade_out_ms = fadeMs ?? sound.options.fade_out_ms;
    clearTimeout(sound.timer);
    await this.#tell(id, "stop", { fade_out_ms });
    sound.stopping = true;
    // Not every runtime announces a stop.
    if (this.#sounds.has(id)) sound.timer = setTimeout(() => this.#states.stop(id), fade_out_ms);
  }

  async #state(id: string): Promise<PlaybackState | null> {
    const sound = this.#sounds.get(id);
    if (sound && !sound.stopping) {
      const answer = await this.#tell<{ position_ms: number }>(id, "get_position", {});
      if (answer) this.#states.seek(id, answer.position_ms);
      sound.duration_ms ??= (await this.#tell<Sound>(id, "get_duration", {}))?.duration_ms ?? null;
    }
    const state = this.#states.get_playback_state(id);
    return sound && state
      ? {
        ...state,
        duration_ms: sound.duration_ms,
        waiting_for: sound.begin && "delay",
        ...sound.stopping && { status: "stopped" },
      }
      : null;
  }
}

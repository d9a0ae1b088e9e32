import type { BackendCommands, BackendEvent, CommandHandlers } from "../../api/backend.ts";
import { endReason } from "../../api/end_reason.ts";
import { toEngineError } from "../../api/error.ts";
import type { PlaybackState, PlayOptions } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import { quote } from "../../support/text.ts";
import type { RuntimeEvent } from "../wire/protocol.ts";
import type { ChildConnection } from "./connection.ts";
import type { Dialect } from "./dialect.ts";
import { PlainRequests } from "./plain_requests.ts";
import { PlainStates } from "./plain_states.ts";

interface RemoteSound {
  handle: string;
  duration_ms: number | null;
  source: Source;
  options: PlayOptions;
  /** The timer that ends the sound's start delay or its final fade. */
  timer?: ReturnType<typeof setTimeout>;
  /** Sends the `play` request. Null once that request has been sent. */
  begin: (() => Promise<unknown>) | null;
  stopping: boolean;
}

/**
 * Drives a runtime that knows only ndjson-stdio-v1. States, leases, delays and the master volume
 * are kept in this process. Any other feature that the protocol lacks is refused by name.
 */
export class PlainDialect implements Dialect {
  readonly #sounds = new Map<string, RemoteSound>();
  readonly #states: PlainStates;
  /** Maps each playback that is still loading, oldest first, to whether it is speech. */
  readonly #loading = new Map<string, boolean>();
  readonly #requests: PlainRequests;
  #master = 1;

  constructor(
    readonly connection: ChildConnection,
    name: string,
    readonly emit: (event: BackendEvent) => void,
  ) {
    this.#requests = new PlainRequests(connection, name);
    this.#states = new PlainStates((event) => {
      const { playback_id, reason } = event.data as { playback_id: string; reason: string };
      if (reason === "lease_expired") this.#tell(playback_id, "stop", {}).catch(() => {});
      emit(event);
    });
  }

  async run(method: keyof BackendCommands, args: unknown[]): Promise<unknown> {
    const handler = this.#handlers[method];
    if (!handler) throw this.#requests.lacks(method);
    return await Reflect.apply(handler, null, args);
  }

  receive({ event, data: { handle, ...data } }: RuntimeEvent): void {
    const id = this.playbackOf(handle);
    if (event === "playback_ended" && id) this.#states.end(id, endReason(data.reason));
    if (!event.startsWith("synthesis_")) return;
    // Synthesis events arrive before the response that gives their handle, so they belong to the
    // oldest loading speech.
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
    stop: (id, fadeMs) => this.#stop(id, this.#requests.length(fadeMs)),
    call_off: async (id) => {
      if (!this.#loading.has(id)) return false;
      await this.#stop(id, 0);
      return true;
    },
    // The plain protocol has no effects, so nothing rings on.
    end_tails: () => {},
    pause: async (id, fade) => {
      const fadeMs = this.#requests.length(fade);
      const sound = this.#sounds.get(id);
      if (sound?.begin) clearTimeout(sound.timer);
      else await this.#tell(id, "pause", { fade_out_ms: fadeMs ?? sound?.options.fade_out_ms });
      this.#states.change(id, { status: "paused" });
    },
    resume: async (id, fade) => {
      const fade_in_ms = this.#requests.length(fade);
      await (this.#sounds.get(id)?.begin?.() ?? this.#tell(id, "resume", { fade_in_ms }));
      this.#states.change(id, { status: "playing" });
    },
    seek: (id, position_ms) => this.#tell(id, "seek", { position_ms: Math.round(position_ms) }),
    set_volume: async (target, level, fade) => {
      const fade_ms = this.#requests.length(fade);
      if (target === "master") this.#master = level;
      else this.#states.change(this.#playback(target), { volume: level });
      await Promise.all(
        [...this.#sounds.keys()].filter((id) => target === "master" || id === target)
          .map((id) => this.#tell(id, "set_volume", { level: this.#volumeOf(id), fade_ms })),
      );
    },
    set_pan: async (target, value, ramp) => {
      const ramp_ms = this.#requests.length(ramp);
      await this.#tell(this.#playback(target), "set_pan", { value, ramp_ms });
      this.#states.change(target, { pan: value });
    },
    get_devices: () => this.#requests.devices(),
    set_output_device: (device) => this.#setDevice(device),
    renew_lease: (id, leaseMs) => this.#states.renewLease(id, leaseMs),
    get_playback_state: (id) => this.#state(id),
    get_health: () => this.#states.health,
    list_voices: () => this.connection.request("list_voices"),
    preload_model: () => this.#requests.slowly("preload_model", {}),
    get_model_status: () => this.connection.request("get_model_status"),
    validate_assets: () => this.connection.request("validate_assets"),
  };

  #playback(target: string): string {
    if (this.#sounds.has(target)) return target;
    throw this.#requests.lacks(`The level or balance of ${quote(target)}`);
  }

  #volumeOf(id: string): number {
    return this.#master * (this.#states.get(id)?.volume ?? 0);
  }

  /**
   * Sends a request about one sound. It is not an error if the sound ends while the request is on
   * its way.
   */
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

  async #play(id: string, source: Source, options: PlayOptions, replaces: string[]): Promise<void> {
    this.#requests.checkOptions(options);
    const loading = this.#requests.load(source);
    this.#loading.set(id, source.kind === "synthesis");
    const { handle, duration_ms = null } = await loading.catch((error) => {
      this.#loading.delete(id);
      throw error;
    });
    // The playback was stopped while its sound was loading.
    if (!this.#loading.delete(id)) {
      return void this.connection.request("stop", { handle }).catch(() => {});
    }

    const { start_ms, delay_start_ms } = options;
    const crossfade = replaces.length > 0 ? options.crossfade_ms : undefined;
    const sound: RemoteSound = {
      handle,
      duration_ms,
      source,
      options,
      begin: () => this.#begin(id, sound, start_ms, crossfade || options.fade_in_ms),
      stopping: false,
    };
    this.#sounds.set(id, sound);
    this.#states.add(id, options);
    try {
      if (start_ms) await this.#tell(id, "seek", { position_ms: start_ms });
      const beginLater = (): unknown => sound.begin?.().catch((error) => this.#fail(id, error));
      if (delay_start_ms) sound.timer = setTimeout(beginLater, delay_start_ms);
      else await sound.begin!();
    } catch (error) {
      this.forget(id);
      this.connection.request("stop", { handle }).catch(() => {});
      throw error;
    }
    await Promise.all(replaces.map((other) => this.#stop(other, crossfade)));
  }

  async #begin(
    id: string,
    sound: RemoteSound,
    position_ms?: number,
    fade_in_ms?: number,
  ): Promise<void> {
    clearTimeout(sound.timer);
    sound.begin = null;
    const { loop, output_device_id: device = this.#states.device } = sound.options;
    const { pan } = this.#states.get(id)!,
      output_device_id = await this.#requests.deviceId(device);
    if (sound.stopping) return;
    await this.#tell(id, "play", {
      volume: this.#volumeOf(id),
      pan,
      fade_in_ms,
      loop,
      output_device_id,
    });
    // Routing a sound to a device rewinds it.
    if (position_ms && output_device_id) await this.#tell(id, "seek", { position_ms });
  }

  /**
   * Changes the output device. sonic-runtime accepts `set_device` but moves nothing, so each file
   * is restarted at its position. Speech finishes on the old device.
   */
  async #setDevice(device: string): Promise<void> {
    const device_id = await this.#requests.deviceId(device);
    await this.connection.request("set_device", { device_id: device_id ?? device }).catch((error) =>
      device_id && Promise.reject(error)
    );
    if (device === this.#states.device) return;
    this.#states.device = device;
    for (const [id, sound] of [...this.#sounds]) {
      if (
        sound.begin || sound.stopping || sound.options.output_device_id ||
        sound.source.kind !== "asset"
      ) continue;
      await this.#move(id, sound).catch((error) => this.#fail(id, error));
    }
  }

  async #move(id: string, sound: RemoteSound): Promise<void> {
    const { handle } = await this.#requests.load(sound.source);
    const { position_ms } = await this.#tell<{ position_ms: number }>(id, "get_position", {}) ?? {};
    const over = sound.stopping || !this.#sounds.has(id), old = over ? handle : sound.handle;
    if (!over) sound.handle = handle;
    await this.connection.request("stop", { handle: old }).catch(() => {});
    if (over) return;
    if (position_ms) await this.#tell(id, "seek", { position_ms });
    sound.begin = () => this.#begin(id, sound, position_ms);
    if (this.#states.get(id)?.status === "playing") await sound.begin();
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
    if (this.#sounds.has(id)) {
      sound.timer = setTimeout(() => this.#states.end(id, "stopped"), fade_out_ms);
    }
  }

  async #state(id: string): Promise<PlaybackState | null> {
    const sound = this.#sounds.get(id);
    if (sound && !sound.stopping) {
      const answer = await this.#tell<{ position_ms: number }>(id, "get_position", {});
      if (answer) this.#states.change(id, { position_ms: answer.position_ms });
      sound.duration_ms ??= (await this.#tell<RemoteSound>(id, "get_duration", {}))?.duration_ms ??
        null;
    }
    const state = this.#states.get(id);
    return sound && state
      ? {
        ...state,
        duration_ms: sound.duration_ms,
        waiting_for: sound.begin && state.status === "playing" ? "delay" : null,
        ...sound.stopping && { status: "stopped" },
      }
      : null;
  }
}

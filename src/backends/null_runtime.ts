import type { BackendEvent, CommandHandlers } from "../api/backend.ts";
import type { ChainEffect, Meter, Spectrum } from "../api/chain.ts";
import type { BusSettings, BusState } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import type { Health } from "../api/health.ts";
import { DEFAULT_BUS, initialState, SPEECH_BUS } from "../api/initial_state.ts";
import type { DeviceInfo, EndReason, Levels, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { LoadedSource, SoundFormat, Source } from "../api/sources.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import { wallClock } from "../devices/clock.ts";
import { newBusState, refuseCircle, storeBusSettings } from "../runtime/bus_state.ts";
import { Lease } from "../runtime/lease.ts";
import { checkVoice, listVoices } from "../sources/speech/voices.ts";

/** Keeps the state that commands would lead to. Positions change only by seeking. */
export class NullRuntime implements Partial<CommandHandlers> {
  readonly #clock = wallClock();
  readonly #buses = new Map([DEFAULT_BUS, SPEECH_BUS].map((name) => [name, newBusState(name)]));
  readonly #playbacks = new Map<string, { state: PlaybackState; lease: Lease; pinned: boolean }>();
  readonly #decoders = new Set<number>();
  #device = "default";

  constructor(readonly emit: (event: BackendEvent) => void) {}

  play(id: string, source: Source | LoadedSource, options: PlayOptions, replaces: string[]): void {
    if (source.kind === "synthesis") checkVoice(source.voice);
    this.add(id, options);
    for (const other of replaces) this.stop(other);
  }

  /** It opens no file, so only samples have a length. */
  load(_: string, source: Source): SoundFormat {
    if (source.kind !== "samples") return { duration_ms: 0, sample_rate: 48000, channels: 2 };
    const { data, sample_rate, channels } = source;
    return {
      duration_ms: 1000 * data.length / channels / sample_rate,
      sample_rate,
      channels: Math.min(channels, 2),
    };
  }

  add(id: string, options: PlayOptions): void {
    const lease = new Lease(this.#clock, () => this.end(id, "lease_expired"));
    const state = initialState(id, options);
    lease.renew(options.owner_lease_ms);
    this.set_bus(state.bus, {});
    this.#playbacks.set(id, { state, lease, pinned: options.output_device_id !== undefined });
  }

  /** Drops a playback with no event. */
  discard(id: string): void {
    this.#playbacks.get(id)?.lease.cancel();
    this.#playbacks.delete(id);
  }

  end(id: string, reason: EndReason): void {
    const state = this.get_playback_state(id);
    this.discard(id);
    if (state) this.emit({ event: "playback_ended", data: { playback_id: id, reason }, state });
  }

  stop(id: string): void {
    this.end(id, "stopped");
  }

  pause(id: string): void {
    this.#change(id, { status: "paused" });
  }

  resume(id: string): void {
    this.#change(id, { status: "playing" });
  }

  seek(id: string, position_ms: number): void {
    this.#change(id, { position_ms });
  }

  set_volume(target: string, volume: number): void {
    if (this.#buses.has(target)) this.set_bus(target, { volume });
    else this.#change(target, { volume });
  }

  set_pan(target: string, pan: number): void {
    if (this.#buses.has(target)) this.#buses.get(target)!.pan = pan;
    else this.#change(target, { pan });
  }

  set_rate(id: string, rate: number): void {
    this.#change(id, { rate });
  }

  set_spatial_position(id: string, x: number, y: number, z: number): void {
    this.#change(id, { position: [x, y, z] });
  }

  set_bus(bus: string, settings: BusSettings): void {
    if (!this.#buses.has(bus)) this.#buses.set(bus, newBusState(bus));
    const { output, chain } = settings;
    refuseCircle(bus, output, (name) => this.#buses.get(name)?.output);
    if (output !== undefined && output !== "master") this.set_bus(output, {});
    storeBusSettings(this.#buses.get(bus)!, settings);
    if (chain !== undefined) this.set_chain(bus, chain);
  }

  set_chain(target: string, chain: readonly ChainEffect[] | null): void {
    const bus = this.#buses.get(target);
    if (bus && chain?.length) bus.chain = [...chain];
    else delete bus?.chain;
  }

  get_meter(): Meter {
    return { peak: [0, 0], rms: [0, 0] };
  }

  get_spectrum(_: string, size = 2048): Spectrum {
    return { bin_hz: 48000 / size, db: Array(size / 2).fill(-200) };
  }

  list_buses(): BusState[] {
    return structuredClone([...this.#buses.values()]);
  }

  get_devices(): DeviceInfo[] {
    return [{ device_id: "default", name: "No sound", is_default: true }];
  }

  get_inputs(): DeviceInfo[] {
    return [];
  }

  set_output_device(deviceId: string): void {
    this.#device = deviceId;
  }

  renew_lease(id: string, leaseMs: number): void {
    this.#playbacks.get(id)?.lease.renew(leaseMs);
  }

  get_playback_state(id: string): PlaybackState | null {
    const playback = this.#playbacks.get(id);
    if (!playback) return null;
    const { state, lease, pinned } = playback;
    return {
      ...state,
      lease_expires_at: lease.expiresAt,
      output_device_id: pinned ? state.output_device_id : this.#device,
    };
  }

  get_levels(): Levels {
    return { left: 0, right: 0 };
  }

  get_playback_levels(): Record<string, number> {
    return {};
  }

  get_health(): Health {
    const uptime_ms = Math.round(this.#clock.now());
    return {
      status: "ok",
      problems: [],
      uptime_ms,
      active_playbacks: this.#playbacks.size,
      underruns: 0,
      repaired_samples: 0,
      cache_bytes: 0,
    };
  }

  list_voices(): VoiceInfo[] {
    return listVoices();
  }

  preload_model(): ModelLoad {
    throw failure("synthesis_not_configured", "NullBackend has no speech model.");
  }

  get_model_status(): ModelStatus {
    return { loaded: false, path: null, load_time_ms: null, inference_count: 0 };
  }

  validate_assets(): AssetReport {
    throw failure("synthesis_not_configured", "NullBackend has no speech model.");
  }

  install_decoder(priority: number): void {
    this.#decoders.add(priority);
  }

  remove_decoder(priority: number): boolean {
    return this.#decoders.delete(priority);
  }

  dispose(): void {
    for (const id of [...this.#playbacks.keys()]) this.stop(id);
  }

  #change(id: string, changes: Partial<PlaybackState>): void {
    Object.assign(this.#playbacks.get(id)?.state ?? {}, changes);
  }
}

import type {
  BusState,
  ChainEffect,
  EndReason,
  PlaybackState,
  PlayOptions,
  Timing,
} from "../../mod.ts";

type Settings = Pick<
  PlaybackState,
  "status" | "volume" | "pan" | "rate" | "position" | "loop" | "bus"
>;

export interface Expected {
  readonly id: string;
  readonly settings: Settings;
  /** What scheduled commands may have made of the settings, each as `field=value`. */
  readonly scheduled: Set<string>;
  readonly chain: ChainEffect[];
  readonly seekable: boolean;
  /** Why it may end. Nothing may end for any other reason. */
  readonly endings: Set<EndReason>;
  /** It has been stopped with no `at_ms`. A pause may still hold its fade. */
  stopping: boolean;
  ended: boolean;
  /** A command that it ignored, which is right only if its last frame had been mixed. */
  departure?: string;
}

const REMEMBERED_ENDED = 20;

function isScheduled(timing: Timing | undefined): boolean {
  return typeof timing === "object" && timing.at_ms !== undefined;
}

/** What the commands so far should have led to. It knows nothing of time. */
export class Model {
  readonly live = new Map<string, Expected>();
  readonly recentlyEnded: Expected[] = [];
  masterVolume = 1;
  readonly buses = new Map<string, { volume: number; chain: ChainEffect[] }>();
  readonly masterChain: ChainEffect[] = [];
  /** A short sound may end before its `play` has answered. */
  readonly #earlyEndings = new Map<string, EndReason>();

  /** Endings that belong to no playback, or came twice. */
  get strayEndings(): number {
    return this.#earlyEndings.size;
  }

  /** The bus of that name, made if it is new. */
  bus(name: string): { volume: number; chain: ChainEffect[] } {
    if (!this.buses.has(name)) this.buses.set(name, { volume: 1, chain: [] });
    return this.buses.get(name)!;
  }

  add(id: string, options: PlayOptions, sound: { seekable: boolean; endless: boolean }): void {
    const {
      initial_volume = 1,
      initial_pan = 0,
      rate = 1,
      position = null,
      loop = false,
      bus = "main",
    } = options;
    const endings = new Set<EndReason>();
    if (!(loop || sound.endless) || options.stop_after_ms !== undefined) endings.add("completed");
    if (options.owner_lease_ms !== undefined) endings.add("lease_expired");
    const settings: Settings = {
      status: "playing",
      volume: initial_volume,
      pan: initial_pan,
      rate,
      position,
      loop,
      bus,
    };
    this.live.set(id, {
      id,
      settings,
      scheduled: new Set(),
      chain: [...options.chain ?? []],
      seekable: sound.seekable,
      endings,
      stopping: false,
      ended: false,
    });
    this.bus(bus);
    const reason = this.#earlyEndings.get(id);
    if (this.#earlyEndings.delete(id)) this.end(id, reason!);
  }

  set<Field extends keyof Settings>(
    { settings, scheduled }: Expected,
    field: Field,
    value: Settings[Field],
    timing: Timing | undefined,
  ): void {
    if (isScheduled(timing)) scheduled.add(`${field}=${value}`);
    else settings[field] = value;
  }

  stop(expected: Expected, timing: Timing | undefined): void {
    expected.endings.add("stopped");
    expected.stopping ||= !isScheduled(timing);
    this.set(expected, "status", "stopped", timing);
  }

  pause(expected: Expected, timing: Timing | undefined): void {
    if (!expected.ended) this.set(expected, "status", "paused", timing);
  }

  resume(expected: Expected, timing: Timing | undefined): void {
    this.set(expected, "status", expected.stopping ? "stopped" : "playing", timing);
  }

  /** A playback that has been stopped can be resumed only while a pause holds its fade. */
  mayResume({ ended, stopping, settings, scheduled }: Expected): boolean {
    return !ended && (!stopping || settings.status === "paused" || scheduled.has("status=paused"));
  }

  end(id: string, reason: EndReason): void {
    const expected = this.live.get(id);
    if (!expected) return void this.#earlyEndings.set(id, reason);
    if (!expected.endings.has(reason)) throw new Error(`${id} ended for no cause: ${reason}.`);
    if (expected.departure && reason !== "completed") throw new Error(expected.departure);
    expected.ended = expected.stopping = true;
    expected.settings.status = "stopped";
    this.live.delete(id);
    if (this.recentlyEnded.push(expected) > REMEMBERED_ENDED) this.recentlyEnded.shift();
  }

  /** Whether it may be over without the model having been told yet. */
  mayBeOver({ ended, endings }: Expected): boolean {
    return ended || endings.size > 0;
  }

  compareBuses(listed: BusState[]): void {
    const types = (chain: readonly ChainEffect[] = []): string =>
      chain.map(({ type }) => type).join();
    for (const { bus, volume, chain } of listed) {
      const expected = bus === "master"
        ? { volume: this.masterVolume, chain: this.masterChain }
        : this.bus(bus);
      if (volume === expected.volume && types(chain) === types(expected.chain)) continue;
      throw new Error(`The buses are wrong: ${JSON.stringify(listed)}`);
    }
  }

  compare(expected: Expected, state: PlaybackState): void {
    const { settings, endings } = expected;
    const over = state.status === "stopped" && this.mayBeOver(expected);
    for (
      const field of over ? ["loop", "bus"] as const : Object.keys(settings) as (keyof Settings)[]
    ) {
      if (String(state[field]) === String(settings[field])) continue;
      if (expected.scheduled.has(`${field}=${state[field]}`)) continue;
      const departure = `Its ${field} should be ${settings[field]}: ${JSON.stringify(state)}`;
      if (!endings.has("completed") || settings.status === "stopped") throw new Error(departure);
      expected.departure ??= departure;
    }
  }
}

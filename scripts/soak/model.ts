import type { EndReason, PlaybackState, PlayOptions } from "../../mod.ts";

type Settings = Pick<
  PlaybackState,
  "status" | "volume" | "pan" | "rate" | "position" | "loop" | "bus"
>;

export interface Expected {
  readonly id: string;
  readonly settings: Settings;
  readonly seekable: boolean;
  /** Why it may end. Nothing may end for any other reason. */
  readonly endings: Set<EndReason>;
  ended: boolean;
  /** A command that it ignored, which is right only if its last frame had been mixed. */
  departure?: string;
}

const REMEMBERED_ENDED = 20;

/** What the commands so far should have led to. It knows nothing of time. */
export class Model {
  readonly live = new Map<string, Expected>();
  readonly recentlyEnded: Expected[] = [];
  readonly busVolumes = new Map([["main", 1], ["speech", 1]]);
  /** A short sound may end before its `play` has answered. */
  readonly #earlyEndings = new Map<string, EndReason>();

  /** Endings that belong to no playback, or came twice. */
  get strayEndings(): number {
    return this.#earlyEndings.size;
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
    this.live.set(id, { id, settings, seekable: sound.seekable, endings, ended: false });
    if (!this.busVolumes.has(bus)) this.busVolumes.set(bus, 1);
    const reason = this.#earlyEndings.get(id);
    if (this.#earlyEndings.delete(id)) this.end(id, reason!);
  }

  end(id: string, reason: EndReason): void {
    const expected = this.live.get(id);
    if (!expected) return void this.#earlyEndings.set(id, reason);
    if (!expected.endings.has(reason)) throw new Error(`${id} ended for no cause: ${reason}.`);
    if (expected.departure && reason !== "completed") throw new Error(expected.departure);
    expected.ended = true;
    expected.settings.status = "stopped";
    this.live.delete(id);
    if (this.recentlyEnded.push(expected) > REMEMBERED_ENDED) this.recentlyEnded.shift();
  }

  /** Whether it may be over without the model having been told yet. */
  mayBeOver({ ended, endings }: Expected): boolean {
    return ended || endings.size > 0;
  }

  compare(expected: Expected, state: PlaybackState): void {
    const { settings, endings } = expected;
    const over = state.status === "stopped" && this.mayBeOver(expected);
    for (
      const field of over ? ["loop", "bus"] as const : Object.keys(settings) as (keyof Settings)[]
    ) {
      if (String(state[field]) === String(settings[field])) continue;
      const departure = `Its ${field} should be ${settings[field]}: ${JSON.stringify(state)}`;
      if (!endings.has("completed") || settings.status === "stopped") throw new Error(departure);
      expected.departure ??= departure;
    }
  }
}

import type { EngineEvents } from "../../api/events.ts";
import { LIMITS } from "../../api/limits.ts";
import type { PlayOptions } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import { labelOf } from "../../queue/tracks.ts";
import type { OtherSound } from "../types.ts";
import type { Members } from "../members.ts";

/** A file that has less than this left to play is not brought back after a restart. */
const MIN_LEFT_MS = 10_000;

/** What it takes to start another sound again. */
export interface SavedSound {
  source: Source;
  options: PlayOptions;
  paused?: boolean | undefined;
}

type Start = EngineEvents["playback_started"];

function titleOf(source: Start["source"]): string {
  if (source?.kind === "asset") return labelOf(source.asset_ref);
  if (source?.kind === "generator") return source.sound;
  return source?.kind === "oscillator" ? `${source.hz} Hz` : "A sound";
}

/** The sounds of a mix that were started on the engine directly. */
export class OtherSounds {
  readonly #starts = new Map<OtherSound, Start>();

  constructor(readonly members: Members) {}

  /** The newest of the sounds, as the state lists them. */
  get listed(): OtherSound[] {
    return [...this.#starts.keys()].slice(-LIMITS.listed_sounds);
  }

  find(playbackId: string): OtherSound | undefined {
    return this.#starts.keys().find((sound) => sound.playbackId === playbackId);
  }

  /** Takes in a playback, unless it is in the mix already or has ended. */
  async adopt(start: Start): Promise<void> {
    const { members } = this, { playback_id: playbackId, source } = start;
    if (members.knows(playbackId)) return;
    const { status, volume, title } = await members.engine.get_playback_state(playbackId);
    if (status === "stopped") return;
    const sound: OtherSound = { playbackId, title: title ?? titleOf(source), volume };
    if (status === "paused") sound.paused = true;
    this.#starts.set(sound, start);
    await members.add(sound);
  }

  drop(sound: OtherSound): void {
    this.#starts.delete(sound);
    this.members.delete(sound);
  }

  async stopAll(fadeMs?: number): Promise<void> {
    // The newest is stopped first, so that none that waits its turn starts on the way.
    const sounds = [...this.#starts.keys()].reverse(), { members } = this;
    this.#starts.clear();
    for (const sound of sounds) members.delete(sound, sound.playbackId);
    await Promise.allSettled(
      sounds.map(({ playbackId }) => members.engine.stop(playbackId, fadeMs)),
    );
  }

  /** Describes the sounds that a restart should bring back: those that are endless or long. */
  async save(): Promise<SavedSound[]> {
    const saved = await Promise.all(this.listed.map((sound) => this.#save(sound)));
    return saved.filter((sound) => sound !== null);
  }

  async #save(sound: OtherSound): Promise<SavedSound | null> {
    const { source, options } = this.#starts.get(sound)!;
    // A lease or a set length means that its caller wants the sound to end.
    if (!source || options.owner_lease_ms || options.stop_after_ms) return null;
    if (!["asset", "generator", "oscillator"].includes(source.kind)) return null;
    const { loop, pan, rate, speed, pitch, position_ms, duration_ms, waiting_for } = await this
      .members.engine.get_playback_state(sound.playbackId);
    if (waiting_for === "turn" || waiting_for === "delay") return null;
    if (!loop && duration_ms !== null && duration_ms - position_ms < MIN_LEFT_MS) return null;
    const { endless, loop_crossfade_ms, loop_start_ms, loop_end_ms, swell, replay_gain } = options;
    return {
      source,
      options: {
        ...{ loop, endless, loop_crossfade_ms, loop_start_ms, loop_end_ms, swell, replay_gain },
        ...{ initial_volume: sound.volume, initial_pan: pan, rate },
        ...(speed !== 1 || pitch !== 0) && { speed, pitch },
        ...!loop && duration_ms !== null && { start_ms: Math.round(position_ms) },
      },
      paused: sound.paused,
    };
  }
}

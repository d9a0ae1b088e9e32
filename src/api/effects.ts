import type { ChainEffect, Room } from "./chain.ts";
import type { Timing } from "./timing.ts";

/** The sound of a room. */
export interface Reverb {
  /** Which room. */
  room: Room;
  /** How much is added to the dry sound, from 0 to 1. Default 0.5. */
  level?: number | undefined;
}

/** Repeats that move from side to side. */
export interface Echo {
  /** The time between repeats, up to 207. Default 200. */
  delay_ms?: number | undefined;
  /** How much of each repeat comes round again, up to 0.95. Default 0.4. */
  feedback?: number | undefined;
  /** How much is added to the dry sound, from 0 to 1. Default 0.5. */
  level?: number | undefined;
}

/** The effects of one playback or bus. A playback's own add to those of its bus. */
export interface Effects {
  /** A room's name, or a room and a level. */
  reverb?: Room | Reverb | undefined;
  /** Repeats. */
  echo?: Echo | undefined;
  /** Cuts this much at 5 kHz, and up to twice as much above. From 0 to 60. */
  low_pass_db?: number | undefined;
  /** Cuts this much at 250 Hz, and up to twice as much below. From 0 to 60. */
  high_pass_db?: number | undefined;
}

/** How a bus lowers others while it sounds. */
export interface Ducking {
  /** Which buses. Default: all the others. */
  buses?: readonly string[] | undefined;
  /** By how much. Default 12. */
  depth_db?: number | undefined;
  /** How long they take to go down. Default 100. */
  attack_ms?: number | undefined;
  /** How long they take to come back. Default 500. */
  release_ms?: number | undefined;
}

/** Changes to a bus. What is left out stays as it is. */
export interface BusSettings {
  /** From 0 to 1. */
  volume?: number | undefined;
  /** Silences it without forgetting its volume. */
  muted?: boolean | undefined;
  /** How long a change of `volume` or `muted` takes. Default 10. */
  fade_ms?: Timing | undefined;
  /** Replaces its effects; null removes them. */
  effects?: Effects | null | undefined;
  /** Replaces its chain, which runs on its whole sound before its volume; null removes it. */
  chain?: readonly ChainEffect[] | null | undefined;
  /** The bus that it feeds, which is made if it is new. Default `"master"`. */
  output?: string | undefined;
  /** Replaces its ducking; null removes it. */
  duck?: Ducking | null | undefined;
}

/** A bus as it is set now. */
export interface BusState {
  /** Its name. */
  bus: string;
  /** The level that it is at, or is fading to. */
  volume: number;
  /** Its balance. */
  pan: number;
  /** Whether it is muted. */
  muted: boolean;
  /** Its effects. */
  effects: Effects | null;
  /** How it lowers other buses. */
  duck: Ducking | null;
  /** Its chain, if it has one. */
  chain?: ChainEffect[] | undefined;
  /** The bus that it feeds, unless that is the master. */
  output?: string | undefined;
}

import type { ChainEffect, Room } from "./chain.ts";
import type { Steal } from "./steal.ts";
import type { Timing } from "./timing.ts";

/** A reverb that imitates a room. */
export interface Reverb {
  /** The room to imitate. */
  room: Room;
  /** The level that is added to the dry sound, from 0 to 1. Default 0.5. */
  level?: number | undefined;
}

/** An echo whose repeats move from side to side. */
export interface Echo {
  /** The time between repeats, up to 207. Default 200. */
  delay_ms?: number | undefined;
  /** The part of each repeat that is fed back, up to 0.95. Default 0.4. */
  feedback?: number | undefined;
  /** The level that is added to the dry sound, from 0 to 1. Default 0.5. */
  level?: number | undefined;
}

/** The effects of one playback or bus. A playback's own add to those of its bus. */
export interface Effects {
  /** The reverb, as a room's name or as a room and a level. */
  reverb?: Room | Reverb | undefined;
  /** The echo's delay, feedback and level. */
  echo?: Echo | undefined;
  /** The treble cut at 5 kHz, from 0 to 60. Higher frequencies lose up to twice as much. */
  low_pass_db?: number | undefined;
  /** The bass cut at 250 Hz, from 0 to 60. Lower frequencies lose up to twice as much. */
  high_pass_db?: number | undefined;
}

/** How a bus lowers others while it sounds. */
export interface Ducking {
  /** The buses to lower. Default: all the others. */
  buses?: readonly string[] | undefined;
  /** How far the buses are lowered. Default 12. */
  depth_db?: number | undefined;
  /** How long the buses take to go down. Default 100. */
  attack_ms?: number | undefined;
  /** How long the buses take to come back. Default 500. */
  release_ms?: number | undefined;
  /**
   * Makes the depth follow the bus's measured level: in full at this level or above, and a decibel
   * less for each decibel below. From -96 to 0. Default: in full while any playback sounds.
   */
  threshold_db?: number | undefined;
}

/** Changes to a bus. What is left out stays as it is. */
export interface BusSettings {
  /** The bus's volume, from 0 to 1. */
  volume?: number | undefined;
  /** Silences the bus, and keeps its volume for later. */
  muted?: boolean | undefined;
  /** How long a change of `volume` or `muted` takes. Default 10. */
  fade_ms?: Timing | undefined;
  /** Replaces the bus's effects. Null removes them. */
  effects?: Effects | null | undefined;
  /** Replaces the bus's chain, which runs on its whole sound before its volume. Null removes it. */
  chain?: readonly ChainEffect[] | null | undefined;
  /** The bus that this one feeds, which is made if it is new. Default `"master"`. */
  output?: string | undefined;
  /** Replaces how the bus lowers others while it sounds. Null turns that off. */
  duck?: Ducking | null | undefined;
  /** Replaces the levels of the copies that go to other buses, by name. Null removes them. */
  sends?: Readonly<Record<string, number>> | null | undefined;
  /** The limit on playbacks at once, with those of the buses that feed this one. Null removes it. */
  max_voices?: number | null | undefined;
  /** Which playback ends past `max_voices`, among those of the lowest priority. Default `"oldest"`. */
  steal?: Steal | undefined;
}

/** The current settings of a bus. */
export interface BusState {
  /** The name that commands and play options use for the bus. */
  bus: string;
  /** The volume that the bus is at, or is fading to. */
  volume: number;
  /** The bus's balance, from -1 (left) to 1 (right). */
  pan: number;
  /** Whether the bus is muted. */
  muted: boolean;
  /** The bus's `effects` setting, or null if it has none. */
  effects: Effects | null;
  /** How the bus lowers others while it sounds, or null if it does not. */
  duck: Ducking | null;
  /** The bus's chain of effects, if it has one. */
  chain?: ChainEffect[] | undefined;
  /** The bus that this one feeds. It is left out for the master. */
  output?: string | undefined;
  /** Present while the bus is paused. */
  paused?: boolean | undefined;
  /** The factor for the speed and pitch of all that feeds the bus, unless it is 1. */
  rate?: number | undefined;
  /** The level of each of the bus's sends, if it has any. */
  sends?: Record<string, number> | undefined;
  /** The limit on the bus's playbacks, if it has one. */
  max_voices?: number | undefined;
  /** Which playback ends past `max_voices`, unless that is the oldest. */
  steal?: Steal | undefined;
}

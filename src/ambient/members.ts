import type { Timing } from "../api/timing.ts";
import type { SonicEngine } from "../engine/sonic_engine.ts";

const PAUSE_MS = 400;
/**
 * A change of volume ramps over this time by default, which smooths the steps that a slider sends.
 */
export const GLIDE_MS = 80;

/** An interval of wall-clock time, in milliseconds since 1970. */
export interface FadeWindow {
  from: number;
  until: number;
}

/** One part of a mix: a layer, the media, or a sound that was started on the engine. */
export interface Member {
  /** The id of the member's playback, or the name of its bus. */
  playbackId: string;
  volume: number;
  paused?: true;
}

/** Gives how far `time` is through a window, from 0 to 1. */
function progress({ from, until }: FadeWindow, time: number): number {
  return Math.max(0, Math.min(1, (time - from) / (until - from)));
}

/**
 * Holds all the parts of a mix, and gives them what they share: the pause, the sleep timer's
 * fade-out and an alarm's fade-in.
 */
export class Members {
  /** The buses that were paused through the engine, and that a resume must let go too. */
  readonly heldBuses = new Set<string>();
  readonly #all = new Map<string, Member>();
  /** The playbacks that have left the mix and are still fading out. */
  readonly #leaving = new Set<string>();
  /** How many of the mixer's own commands are under way for each target. */
  readonly #commands = new Map<string, number>();
  /** A token for each member's latest change of volume during a fade. */
  readonly #changes = new WeakMap<Member, object>();
  #fall: FadeWindow | null = null;
  #rise: FadeWindow | null = null;

  constructor(readonly engine: SonicEngine) {}

  get all(): Member[] {
    return [...this.#all.values()];
  }

  get paused(): boolean {
    const held = this.heldBuses.has("master") || this.heldBuses.has("main");
    return this.#all.size > 0 && (held || this.all.every(({ paused }) => paused));
  }

  /** Whether a playback is in the mix, or is fading out of it. */
  knows(playbackId: string): boolean {
    return this.#all.has(playbackId) || this.#leaving.has(playbackId);
  }

  /** Finds the member that a command was for, unless the mixer gave that command itself. */
  commandedFromOutside(target: string): Member | undefined {
    return this.#commands.has(target) ? undefined : this.#all.get(target);
  }

  /** Returns the gain of the fades at `ms` from now, which is 1 if there are none. */
  gain(ms = 0): number {
    const time = Date.now() + ms, left = this.#fall ? 1 - progress(this.#fall, time) : 1;
    const risen = this.#rise ? progress(this.#rise, Math.min(time, this.#fall?.from ?? time)) : 1;
    return risen * left * left * (3 - 2 * left);
  }

  /** Takes in a member that began at its volume times `gain()`, and joins it to any fade. */
  async add(member: Member): Promise<void> {
    this.#all.set(member.playbackId, member);
    await this.#followFade(member);
  }

  /** Lets a member go. `fading` is its playback, if that can still be heard. */
  delete(member: Member, fading?: string): void {
    this.#all.delete(member.playbackId);
    if (fading === undefined) return;
    this.#leaving.add(fading);
    this.engine.ended(fading).catch(() => {}).then(() => this.#leaving.delete(fading));
  }

  /** Cuts short the fades of the playbacks that have left, which may last a minute. */
  async silenceLeaving(fadeMs = PAUSE_MS): Promise<void> {
    await Promise.allSettled([...this.#leaving].map((id) => this.engine.stop(id, fadeMs)));
  }

  async setVolume(member: Member, volume: number, fadeMs = GLIDE_MS): Promise<void> {
    await this.#ramp(member, volume * this.gain(fadeMs), fadeMs);
    member.volume = volume;
    if (!this.#isFading) return;
    // The new ramp has replaced the fade, so the fade is taken up again when the ramp ends.
    const change = {};
    this.#changes.set(member, change);
    Deno.unrefTimer(setTimeout(() => {
      if (this.#changes.get(member) === change) this.#followFade(member).catch(() => {});
    }, fadeMs));
  }

  /** Records a change of volume that was made through the engine. */
  async noteVolume(member: Member, volume: number, fadeMs: number): Promise<void> {
    if (this.#isFading) await this.setVolume(member, volume, fadeMs);
    else member.volume = volume;
  }

  async setPaused(members: Member[], paused: boolean, fadeMs = PAUSE_MS): Promise<void> {
    const command = paused ? "pause" : "resume";
    // Failures are ignored, since a playback that has just ended refuses to resume and is about to
    // be removed.
    await Promise.allSettled([
      ...members.map(async (member) => {
        await this.#give(member, () => this.engine[command](member.playbackId, fadeMs))
          .finally(() => this.notePaused(member, paused));
      }),
      ...paused ? [] : [...this.heldBuses].map((bus) => this.engine.resume(bus, fadeMs)),
    ]);
  }

  async notePaused(member: Member, paused: boolean): Promise<void> {
    if (paused) return void (member.paused = true);
    const wasPaused = member.paused;
    delete member.paused;
    // A fade has moved on during the pause, so the member catches up with it.
    if (wasPaused && this.#isFading) await this.setVolume(member, member.volume);
  }

  /** Takes every member to silence by the end of the window. */
  async fadeOut(window: FadeWindow): Promise<void> {
    this.#fall = window;
    await Promise.allSettled(this.all.map((member) => this.#followFade(member)));
  }

  /** Has the members that are added from now on rise from silence over the window. */
  fadeIn(window: FadeWindow): void {
    this.#rise = window.until > Date.now() ? window : null;
  }

  /** Cancels one of the fades, and ramps the members to the levels that they then should have. */
  async cancelFade(which: "out" | "in", fadeMs: number): Promise<void> {
    if (!(which === "out" ? this.#fall : this.#rise)) return;
    if (which === "out") this.#fall = null;
    else this.#rise = null;
    await Promise.allSettled(
      this.all.map((member) => this.setVolume(member, member.volume, fadeMs)),
    );
  }

  get #isFading(): boolean {
    return this.#fall !== null || this.#rise !== null;
  }

  async #followFade(member: Member): Promise<void> {
    const fade = this.#fall ?? this.#rise;
    if (!fade || !this.#all.has(member.playbackId)) return;
    const ms = Math.max(0, fade.until - Date.now());
    if (this.#fall) await this.#ramp(member, 0, { ms, curve: "smooth" });
    else await this.#ramp(member, member.volume, Math.max(ms, GLIDE_MS));
  }

  #ramp(member: Member, level: number, timing: Timing): Promise<void> {
    return this.#give(member, () => this.engine.set_volume(member.playbackId, level, timing));
  }

  async #give({ playbackId: target }: Member, command: () => Promise<void>): Promise<void> {
    this.#commands.set(target, (this.#commands.get(target) ?? 0) + 1);
    try {
      await command();
    } finally {
      const left = this.#commands.get(target)! - 1;
      if (left > 0) this.#commands.set(target, left);
      else this.#commands.delete(target);
    }
  }
}

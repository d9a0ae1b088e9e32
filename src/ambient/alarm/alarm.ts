import { messageOf } from "../../api/error.ts";
import { DEFAULT_BUS } from "../../api/initial_state.ts";
import { LIMITS } from "../../api/limits.ts";
import { between } from "../../api/schemas.ts";
import type { Access } from "../../queue/access.ts";
import { describe } from "../../sources/decode/locate.ts";
import { spokenLength } from "../../support/spoken_length.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { CROSSFADE_MS, type Mix } from "../mix/mix.ts";
import { STARTERS } from "../presets/starters.ts";
import type { AlarmCall } from "../schedules/types.ts";
import type { AlarmState, LayerSettings } from "../types.ts";

export const SNOOZE_MS = 9 * 60_000;
export const snoozeLength = between(1, LIMITS.snooze_ms, " of milliseconds");
/** After a snooze the sleeper is nearly awake, so the fade takes this long at most. */
const SNOOZED_FADE_MS = 30_000;
/** Each sound has this short fade of its own, in case it joins when the rise is well under way. */
const ENTRY_MS = 600;
/** A master or main volume below this counts as off, and is raised to `RAISED_VOLUME`. */
const MIN_VOLUME = 0.1, RAISED_VOLUME = 0.5;
/** Layers that are all below this volume would wake nobody. */
const MIN_LAYER_VOLUME = 0.01;
/** Media that stays below this peak, which is -50 dB, for `MAX_SILENCE_MS` has failed. */
const MIN_PEAK = 0.003, MAX_SILENCE_MS = 7000;
/** Timers stand still while a machine sleeps, so the wall clock is checked at this interval. */
const TICK_MS = 250;
/** This long after its fade, an alarm that nobody has stopped becomes an ordinary mix. */
const MAX_RINGING_MS = 2 * 3_600_000;
/** This mix plays if none of an alarm's own sounds can. */
const LAST_RESORT = STARTERS.find(({ id }) => id === "starter:morning-woods")!;

/** An alarm that is ringing, or that waits for the `startsAt` of its call. */
interface Active {
  call: AlarmCall;
  access: Access | undefined;
  snoozed: boolean;
  /** When its media was last heard, or null if it depends on no media. */
  heardAt: number | null;
}

/** Rings a wake-up on a mix, and sees to it that something is heard. Its methods are jobs. */
export class Alarm {
  #active: Active | null = null;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly mix: Mix) {}

  get state(): AlarmState | null {
    if (!this.#active) return null;
    const { call: { scheduleId, time, name, startsAt }, snoozed } = this.#active;
    return {
      scheduleId,
      time,
      name,
      snoozedUntil: snoozed ? new Date(startsAt).toISOString() : null,
    };
  }

  /** The call that a restart must take up again, if there is one. */
  get call(): AlarmCall | null {
    return this.#active?.call ?? null;
  }

  /** Replaces the mix with the alarm's sound, at the level that its fade has reached by now. */
  async ring(call: AlarmCall, access: Access | undefined): Promise<void> {
    const { mix } = this, { startsAt, fadeMs, durationMs, media, together } = call;
    const active: Active = { call, access, snoozed: startsAt > Date.now(), heardAt: null };
    this.#watch(active);
    if (active.snoozed) return;
    mix.around.log(`${this.#name(call)} rings, with ${quote(call.name)}.`);
    await this.#clearTheWay(call);
    mix.members.fadeIn({ from: startsAt, until: startsAt + fadeMs });
    if (durationMs) await mix.setTimer(durationMs, Math.min(Date.now() - startsAt, durationMs - 1));
    if (!media || (together && isAudible(call.layers))) await this.#playLayers(call);
    if (!media) return;
    if (mix.layers.all.length === 0) active.heardAt = Date.now();
    const request = { ...call.mediaSettings, source: media, access, fadeMs: ENTRY_MS };
    // The alarm's own volume decides how loud the media is, unless layers play beside it.
    if (active.heardAt !== null) request.volume = 1;
    const failed = (error: unknown): void =>
      this.#later(active, () => this.#fallBack(messageOf(error)));
    await mix.media.open({ ...request, keepsPlace: false }).then(
      ({ begun }) => void begun.catch(failed),
      failed,
    );
  }

  async snooze(durationMs: number): Promise<void> {
    if (!this.#active) throw new MixerError("conflict", "No alarm is ringing.");
    const { call, access, snoozed } = this.#active;
    const fadeMs = Math.min(call.fadeMs, SNOOZED_FADE_MS);
    if (!snoozed) await this.mix.clear(ENTRY_MS).then(() => this.mix.members.cancelFade("in", 0));
    await this.ring({ ...call, fadeMs, startsAt: Date.now() + durationMs }, access);
    this.mix.around.log(`${this.#name(call)} is snoozed for ${spokenLength(durationMs)}.`);
  }

  /** Ends the alarm, and its sound if it is ringing. */
  async dismiss(): Promise<void> {
    if (!this.#active) throw new MixerError("conflict", "No alarm is ringing or snoozed.");
    if (!this.#active.snoozed) await this.mix.clear(ENTRY_MS);
    await this.end();
  }

  /** Ends a ringing alarm and leaves the mix as it is, as when its user chooses something else. */
  async release(): Promise<void> {
    if (this.#active?.snoozed === false) await this.end();
  }

  /** Forgets the alarm, ringing or snoozed. */
  async end(): Promise<void> {
    if (this.#active) this.mix.around.log(`${this.#name(this.#active.call)} is over.`);
    this.close();
    await this.mix.members.cancelFade("in", CROSSFADE_MS);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#active = null;
  }

  #name({ time }: AlarmCall): string {
    return `The ${time} alarm`;
  }

  /** Stops what is playing, and undoes whatever would keep the alarm from being heard. */
  async #clearTheWay({ volume, fadeMs }: AlarmCall): Promise<void> {
    const { mix } = this, { engine } = mix.around, { masterVolume, isEmpty } = mix;
    const level = volume ?? (masterVolume < MIN_VOLUME ? RAISED_VOLUME : masterVolume);
    // A runtime of another make has no buses to list.
    const buses = await engine.list_buses().catch(() => []);
    const closed = buses.filter(({ bus, muted, paused, volume }) =>
      bus === "master"
        ? muted || paused
        : bus === DEFAULT_BUS && (muted || paused || volume < MIN_VOLUME)
    );
    // The old mix must be gone before the volume rises, or it would blast. Otherwise it crossfades.
    const louder = level > masterVolume || closed.length > 0;
    await mix.clear(louder ? 0 : Math.min(fadeMs, LIMITS.crossfade_ms));
    if (louder && !isEmpty) await new Promise((resolve) => setTimeout(resolve, 50));
    if (level !== masterVolume) await engine.set_volume("master", level, ENTRY_MS);
    for (const { bus, volume } of closed) {
      const raised = bus === DEFAULT_BUS && volume < MIN_VOLUME;
      await engine.set_bus(bus, { muted: false, ...raised && { volume: 1 } });
      await engine.resume(bus);
    }
  }

  async #playLayers(call: AlarmCall): Promise<void> {
    try {
      if (!isAudible(call.layers)) throw new Error("It has no sound that can be heard.");
      await this.mix.load(call.layers, ENTRY_MS);
    } catch (error) {
      await this.mix.load(LAST_RESORT.layers, ENTRY_MS);
      // An alarm that wakes to media need have no preset.
      if (call.media && call.layers.length === 0) return;
      this.#warn(
        `${this.#name(call)} could not be played, so a starter mix plays instead. ${
          messageOf(error)
        }`,
      );
    }
  }

  async #fallBack(reason: string): Promise<void> {
    const active = this.#active!, { call, heardAt } = active;
    active.heardAt = null;
    await this.mix.media.stop();
    if (heardAt !== null) await this.#playLayers(call);
    const instead = heardAt === null ? "" : ", so other sounds play instead";
    this.#warn(`${this.#name(call)} cannot play ${describe(call.media!)}${instead}. ${reason}`);
  }

  #warn(message: string): void {
    this.mix.around.log(message);
    this.mix.around.problems.report("warning", message);
  }

  #later(active: Active, job: () => Promise<void>): void {
    this.mix.enqueue(() => this.#active === active && job())
      .catch((error) => this.#warn(`${this.#name(active.call)} failed. ${messageOf(error)}`));
  }

  #watch(active: Active): void {
    clearTimeout(this.#timer);
    this.#active = active;
    const tick = async (): Promise<void> => {
      await this.#check(active).catch(() => {});
      if (this.#active !== active) return;
      this.#timer = setTimeout(tick, TICK_MS);
      // While it rings, its sound keeps the process running.
      if (!active.snoozed) Deno.unrefTimer(this.#timer);
    };
    this.#timer = setTimeout(tick, TICK_MS);
  }

  async #check(active: Active): Promise<void> {
    const { mix } = this, { call, access } = active;
    await mix.jobs.done;
    const now = Date.now(), media = mix.media.current;
    if (active.snoozed) {
      if (now >= call.startsAt) {
        this.#later(active, () => this.ring({ ...call, startsAt: Date.now() }, access));
      }
    } else if (now > call.startsAt + Math.max(call.fadeMs + MAX_RINGING_MS, call.durationMs ?? 0)) {
      this.#later(active, () => this.end());
    } else if (now >= call.startsAt + (call.durationMs ?? Infinity) || active.heardAt === null) {
      if (mix.isEmpty) this.#later(active, async () => void (mix.isEmpty && await this.end()));
    } else if (!media) this.#later(active, () => this.#fallBack("It has ended."));
    else if (media.member.paused || await media.peak().catch(() => 0) > MIN_PEAK) {
      active.heardAt = now;
    } else if (now - active.heardAt > MAX_SILENCE_MS) {
      this.#later(active, () => this.#fallBack("It is silent, or does not answer."));
    }
  }
}

function isAudible(layers: readonly LayerSettings[]): boolean {
  return layers.some(({ volume }) => volume >= MIN_LAYER_VOLUME);
}

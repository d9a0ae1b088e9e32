import { join } from "node:path";
import { messageOf } from "../../api/error.ts";
import type { Access } from "../../queue/access.ts";
import { JobQueue } from "../../support/job_queue.ts";
import type { Mixer } from "../mixer.ts";
import type { AlarmCall } from "../schedules/types.ts";
import { readJson, updateJson } from "../storage/json_file.ts";
import type { MixerState, MixSettings } from "../types.ts";
import { PARTS } from "./parts.ts";
import { resumeMix } from "./resume.ts";
import { type SavedMix, savedMixOf } from "./saved_mix.ts";

/**
 * The mix is saved this long after a change, since a slider makes many changes and layers may end
 * one by one.
 */
const SETTLE_MS = 1000;
/** A position moves on with no change, so it is saved this often too. */
const POSITION_MS = 30_000;
/** An alarm rings on after a restart that comes at most this long after its fade. */
const ALARM_GRACE_MS = 15 * 60_000;
/** A restart waits this long for the media, so that a slow station cannot hold it up. */
const MEDIA_WAIT_MS = 1500;

interface LastMixOptions {
  /** Whether to bring back the saved mix. An alarm and announcements come back in any case. */
  resume: boolean;
  access?: Access | undefined;
  warn(message: string): void;
}

/** The part of the state that is saved at once, since a crash must not lose it. */
const promisesIn = ({ alarm, announcements }: MixerState): string =>
  JSON.stringify([alarm, announcements.map(({ id }) => id)]);

function isStillDue({ startsAt, fadeMs, durationMs = Infinity }: AlarmCall): boolean {
  return Date.now() < startsAt + Math.min(durationMs, fadeMs + ALARM_GRACE_MS);
}

/** Keeps `last-mix.json`, beside the presets, in step with a mixer. */
export class LastMix implements AsyncDisposable {
  #saved = savedMixOf({});
  /** The master volume that this run began with, until the mix has played or it has changed. */
  #untouchedVolume: number | null = null;
  #settling: ReturnType<typeof setTimeout> | undefined;
  #moving: ReturnType<typeof setTimeout> | undefined;
  readonly #writes = new JobQueue();
  #stopListening = (): void => {};

  private constructor(
    readonly mixer: Mixer,
    readonly path: string,
    readonly options: LastMixOptions,
  ) {}

  /** Restores what should outlive a restart, and then starts saving a mixer's state. */
  static async open(mixer: Mixer, options: LastMixOptions): Promise<LastMix> {
    const last = new LastMix(mixer, join(mixer.presets.folder, "last-mix.json"), options);
    last.#saved = savedMixOf(
      await readJson(last.path).catch(() => options.warn("The last mix could not be read.")),
    );
    await last.#restore().catch((error) =>
      options.warn(`The last mix could not be resumed: ${messageOf(error)}`)
    );
    last.#follow();
    return last;
  }

  /** The last layers and media that played, and the master volume that they had. */
  get settings(): MixSettings & { masterVolume: number } {
    const { layers, media, mediaSettings, masterVolume } = this.#saved;
    return { layers, masterVolume, ...media && { media, mediaSettings } };
  }

  /** Stops following the mixer, so that a shutdown is not saved as a stopped mix. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopListening();
    if (this.#settling !== undefined || this.#moving !== undefined) await this.#save();
    await this.#writes.done;
    clearTimeout(this.#moving);
  }

  async #restore(): Promise<void> {
    const { mixer, options: { resume, access, warn } } = this, saved = this.#saved;
    const alarm = saved.alarm && isStillDue(saved.alarm) ? saved.alarm : null;
    mixer.announcements.restore(saved.announcements ?? []);
    if (saved.alarm && !alarm && !saved.playing && !saved.paused) {
      mixer.report(
        "warning",
        `The snoozed ${saved.alarm.time} alarm was missed: Sonal was not running.`,
      );
    }
    if (!resume && !alarm) return void (this.#untouchedVolume = mixer.state.masterVolume);
    await mixer.setMasterVolume(saved.masterVolume, 0);
    // A device that has been chosen for this run wins over the one that was saved.
    if (mixer.state.deviceId === "default") {
      await mixer.setDevice(saved.deviceId).catch((error) => warn(messageOf(error)));
    }
    // A schedule may have come due during the start, and is then the newer one.
    if (mixer.state.alarm) return;
    if (alarm) await mixer.ring(alarm, access);
    if (!resume || (alarm && alarm.startsAt <= Date.now())) return;
    const { opened } = await resumeMix(PARTS.get(mixer)!.mix, saved, access, (message) => {
      warn(message);
      mixer.report("warning", message);
    });
    const waited = AbortSignal.timeout(MEDIA_WAIT_MS);
    await Promise.race([opened, new Promise((resolve) => waited.onabort = resolve)]);
  }

  #follow(): void {
    let promises = JSON.stringify([null, []]);
    const changed = (state: MixerState): void => {
      if (promises !== (promises = promisesIn(state))) void this.#save();
      else this.#settling ??= setTimeout(() => this.#save(), SETTLE_MS);
    };
    this.#stopListening = this.mixer.onChange(changed);
    const { state } = this.mixer;
    if (state.alarm || state.media || state.others.length > 0) changed(state);
  }

  #save(): Promise<void> {
    clearTimeout(this.#settling);
    clearTimeout(this.#moving);
    this.#settling = this.#moving = undefined;
    return this.#writes.run(async () => {
      const next = await this.#describe();
      if (next.playing && (next.mediaPlace || next.others)) {
        clearTimeout(this.#moving);
        Deno.unrefTimer(this.#moving = setTimeout(() => this.#save(), POSITION_MS));
      }
      if (JSON.stringify(next) === JSON.stringify(this.#saved)) return;
      this.#saved = next;
      await updateJson(this.path, () => JSON.parse(JSON.stringify(next)));
    }).catch((error) => this.options.warn(messageOf(error)));
  }

  async #describe(): Promise<SavedMix> {
    const { mix, alarm } = PARTS.get(this.mixer)!, others = await mix.others.save();
    const { paused = false, timer, masterVolume, deviceId } = this.mixer.state;
    const { settings, media: { current } } = mix, { pending } = this.mixer.announcements;
    const isEmpty = settings.layers.length === 0 && !settings.media;
    const { layers, media, mediaSettings } = isEmpty ? this.#saved : settings;
    const sounds = !isEmpty || others.length > 0;
    if (sounds || masterVolume !== this.#untouchedVolume) this.#untouchedVolume = null;
    // Media that is still opening after a restart has no place of its own yet.
    const kept = media === this.#saved.media ? this.#saved.mediaPlace : undefined;
    return {
      layers,
      media,
      mediaSettings,
      mediaPlace: current?.queue ? current.place : current ? kept : undefined,
      ...others.length > 0 && { others },
      playing: sounds && !paused,
      ...sounds && paused && { paused },
      ...sounds && isEmpty && { onlyOthers: true },
      timerEndsAt: timer?.endsAt ?? null,
      timerMs: mix.timer?.durationMs,
      masterVolume: this.#untouchedVolume === null ? masterVolume : this.#saved.masterVolume,
      deviceId,
      alarm: alarm.call ?? undefined,
      ...pending.length > 0 && { announcements: pending },
    };
  }
}

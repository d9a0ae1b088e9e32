import { toEngineError } from "../../api/error.ts";
import type { PlayOptions } from "../../api/playback.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import type { Access } from "../../queue/access.ts";
import { JobQueue } from "../../support/job_queue.ts";
import { spokenLength } from "../../support/spoken_length.ts";
import { MixerError } from "../error.ts";
import { MediaDeck } from "../media/media_deck.ts";
import type { Catalog } from "../sounds/catalog.ts";
import type { StationStore } from "../stations/station_store.ts";
import type { Layer, LayerSettings, MixSettings, TimerState } from "../types.ts";
import { changeMix } from "./change_mix.ts";
import { Layers } from "./layers.ts";
import { type Member, Members } from "../members.ts";
import { OtherSounds } from "./other_sounds.ts";
import type { Problems } from "./problems.ts";
import { SleepTimer } from "./sleep_timer.ts";

export const CROSSFADE_MS = 2000;

/** What a mix needs from its mixer. */
interface Surroundings {
  engine: SonicEngine;
  catalog: Catalog;
  stations: StationStore;
  problems: Problems;
  maxLayers: number;
  seed: number | undefined;
  playOptions: PlayOptions | undefined;
  dataFolder(): string;
  /** Tells the mixer's listeners that the state has changed. */
  announce(): void;
  log(line: string): void;
}

/** All that a mixer plays. Its methods take checked arguments, and belong inside `enqueue`. */
export class Mix {
  readonly members: Members;
  readonly layers: Layers;
  readonly media: MediaDeck;
  readonly others: OtherSounds;
  readonly jobs = new JobQueue();
  /** The device and the master volume follow the engine's commands, whoever gives them. */
  deviceId = "default";
  masterVolume = 1;
  timer: SleepTimer | null = null;
  /** How often everything has been stopped, by which slow work can tell that it is not wanted. */
  clearings = 0;

  constructor(readonly around: Surroundings) {
    const { engine, stations, problems, dataFolder, announce } = around;
    this.members = new Members(engine);
    this.layers = new Layers(this.members, (layer) => this.enqueue(() => this.#lost(layer), false));
    this.others = new OtherSounds(this.members);
    this.media = new MediaDeck(this.members, stations, dataFolder, {
      changed: announce,
      failed: ({ code, message }) => problems.report(code, message),
      warn: (message) => problems.report("warning", message),
    });
  }

  get isEmpty(): boolean {
    return this.members.all.length === 0;
  }

  /** The layers and the media, as a preset would hold them. */
  get settings(): MixSettings & { layers: LayerSettings[] } {
    const layers = this.layers.all.map(({ playbackId: _, paused: __, ...layer }) => layer);
    const media = this.media.current?.state;
    if (!media) return { layers };
    const { source, volume, speed, shuffle } = media;
    return { layers, media: source, mediaSettings: { volume, speed, shuffle } };
  }

  /** Runs a job after all earlier ones, and then announces the state if the job `changes` it. */
  enqueue<Result>(job: () => Result, changes = true): Promise<Awaited<Result>> {
    return this.jobs.run(async (): Promise<Awaited<Result>> => {
      const value = await job();
      if (changes) this.around.announce();
      return value;
    });
  }

  async startLayer(
    settings: LayerSettings,
    fadeMs?: number,
    replaced?: Layer,
    keepIndex?: boolean,
  ): Promise<string> {
    const { catalog, seed, playOptions } = this.around;
    const { source, options } = await catalog.find(settings.soundId, seed);
    const sound = { source, options: { ...options, ...playOptions } };
    if (!keepIndex || !replaced?.paused) {
      return await this.layers.start(settings, sound, fadeMs, replaced, keepIndex);
    }
    const id = await this.layers.start({ ...settings, volume: 0 }, sound, 0, replaced, true);
    await this.startPaused(this.layers.get(id), settings.volume);
    return id;
  }

  /** Pauses a member that has begun at volume 0, and then gives it its volume, so that none is heard. */
  async startPaused(member: Member, volume: number): Promise<void> {
    await this.members.setPaused([member], true, 0);
    // The change waits until the pause's own short ramp is over.
    await this.members.setVolume(member, volume, CROSSFADE_MS / 2);
  }

  /** Crossfades to other layers. Returns the ids of those that failed, and throws if all did. */
  async load(wanted: readonly LayerSettings[], fadeMs: number): Promise<string[]> {
    const { problems, maxLayers, announce } = this.around, oldError = problems.latest;
    const failures = await changeMix(this.layers, {
      wanted,
      fadeMs,
      maxLayers,
      start: (settings, replaced) => this.startLayer(settings, fadeMs, replaced),
    });
    const [first] = failures.values();
    if (first) {
      const message = [...new Set(failures.values().map(({ message }) => message))].join(" ");
      const code = first instanceof MixerError ? "sound_missing" : first.sonic.code;
      problems.latest = { code, message };
    } else problems.forget(oldError);
    if (!first || failures.size < wanted.length) return [...failures.keys()];
    announce();
    throw first;
  }

  /**
   * Crossfades to a preset. `missing` resolves once its media has begun, with the sounds and the
   * media that could not be played. It rejects if nothing could.
   */
  async loadSettings(
    { layers, media, mediaSettings }: MixSettings,
    fadeMs: number,
    access?: Access,
  ): Promise<{ missing: Promise<string[]> }> {
    const load = (): Promise<string[]> => this.unpausing(() => this.load(layers, fadeMs));
    if (!media) return { missing: Promise.resolve(await load()) };
    const ids = await load().catch(() => layers.map(({ soundId }) => soundId));
    if (this.media.current?.state.source === media && this.media.current.queue) {
      this.media.adjust({ volume: 1, speed: 1, ...mediaSettings }).catch(() => {});
      return { missing: Promise.resolve(ids) };
    }
    const { begun } = await this.media.open({ ...mediaSettings, source: media, access, fadeMs });
    const missing = begun.then(() => ids, (error) => {
      const { code, message } = toEngineError(error).sonic;
      this.around.problems.report(code, message);
      return ids.length < layers.length ? [...ids, media] : Promise.reject(error);
    });
    // The caller may still be on its way to awaiting this.
    missing.catch(() => {});
    return { missing };
  }

  async setPaused(paused: boolean, fadeMs?: number): Promise<void> {
    const { members } = this, changing = members.all.filter((each) => !each.paused === paused);
    await Promise.all([
      members.setPaused(changing, paused, fadeMs),
      paused && members.silenceLeaving(),
    ]);
    await this.media.current?.read();
  }

  /**
   * Runs a job that starts a sound. If the whole mix was paused before, it then carries on, since
   * whoever adds to a mix wants to hear it.
   */
  async unpausing<Result>(job: () => Promise<Result>): Promise<Result> {
    const { members } = this, paused = members.paused ? members.all : [];
    const result = await job();
    await members.setPaused(paused.filter((member) => members.all.includes(member)), false);
    await this.media.current?.read();
    return result;
  }

  /** Stops everything, and cancels the sleep timer. */
  async clear(fadeMs?: number): Promise<void> {
    this.clearings++;
    await Promise.all([
      this.members.silenceLeaving(fadeMs),
      this.layers.stop(this.layers.all, fadeMs),
      this.media.stop(fadeMs),
      this.others.stopAll(fadeMs),
    ]).finally(() => this.dropTimer());
  }

  /** Sets a timer of `durationMs` in all, of which `elapsedMs` have gone by already. */
  async setTimer(durationMs: number, elapsedMs = 0): Promise<TimerState> {
    await this.dropTimer();
    const whileSet = (job: () => Promise<unknown>, changes: boolean): void =>
      void this.enqueue(() => this.timer === timer && job(), changes).catch((error) => {
        const { code, message } = toEngineError(error).sonic;
        this.around.problems.report(code, message);
      });
    const timer: SleepTimer = this.timer = new SleepTimer(durationMs, elapsedMs, {
      fade: (fade) => whileSet(() => this.members.fadeOut(fade), false),
      // If the machine slept through the fade, the sound is briefly back at full volume and needs a
      // short fade.
      ended: (faded) =>
        whileSet(() => {
          this.around.log("The sleep timer has ended.");
          return this.clear(faded ? 0 : 300);
        }, true),
    });
    if (elapsedMs > 0 && timer.fade.from <= Date.now()) await this.members.fadeOut(timer.fade);
    this.around.log(`The sleep timer ends in ${spokenLength(durationMs - elapsedMs)}.`);
    return timer.state;
  }

  async dropTimer(): Promise<void> {
    this.timer?.cancel();
    this.timer = null;
    await this.members.cancelFade("out", CROSSFADE_MS);
  }

  /** Removes a layer whose playback was ended by an error, or by a direct call to the engine. */
  async #lost(layer: Layer): Promise<void> {
    if (!this.layers.all.includes(layer)) return;
    const error = await this.layers.drop(layer);
    if (error) this.around.problems.latest = { code: error.code, message: error.message };
    this.around.announce();
  }
}

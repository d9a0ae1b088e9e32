import { z } from "npm:zod@^4.6.7";
import { failure, messageOf } from "../../api/error.ts";
import { SPEECH_BUS } from "../../api/initial_state.ts";
import { LIMITS } from "../../api/limits.ts";
import { between, level, source as sourceSchema } from "../../api/schemas.ts";
import type { SynthesisSource } from "../../api/sources.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import { checkContent, validateValue } from "../../engine/validate.ts";
import { checkVoice } from "../../sources/speech/voices.ts";
import { JobQueue } from "../../support/job_queue.ts";
import { spokenLength } from "../../support/spoken_length.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import type { Announcement } from "../types.ts";
import { chime } from "./chime.ts";

/** Timers stand still while a machine sleeps, so the wall clock is checked at this interval. */
const TICK_MS = 1000;
/** The model is loaded this long before an announcement is due, so that it is on time. */
const PRELOAD_MS = 20_000;
/** After a sleep or a shutdown, an announcement is made at most this late. */
const GRACE_MS = 15 * 60_000;
const SHOWN_CHARACTERS = 200;

export const announcementDelay = between(0, LIMITS.announcement_delay_ms, " of milliseconds");

/** How to speak an announcement. */
export interface AnnouncementOptions {
  /** The voice's id, from the engine's `list_voices`. */
  voice?: string | undefined;
  /** The speed of the speech, from 0.5 to 2. */
  speed?: number | undefined;
  /** How to say some words, as in `{ nginx: "engine x" }`. */
  pronunciations?: Record<string, string> | undefined;
  /** The volume, from 0 to 1. Default 1. */
  volume?: number | undefined;
  /** Whether a chime comes before the words. */
  chime?: boolean | undefined;
  /** Whether to stop earlier speech instead of waiting for it. */
  interrupt?: boolean | undefined;
}

/**
 * An announcement that waits for its time, as it is stored.
 * @ignore
 */
export interface PendingAnnouncement extends Announcement {
  /** How it is to be spoken. */
  options: AnnouncementOptions;
}

/**
 * What announcements need from their mixer.
 * @ignore
 */
export interface AnnouncementListener {
  /** Called when the pending announcements have changed. */
  changed(): void;
  /** Called with a line for the log. */
  log(line: string): void;
  /** Called with a problem to show. */
  warn(message: string): void;
}

const flag = z.boolean({ error: "true or false" }).optional();
const shown = (text: string): string =>
  [...text.slice(0, 2 * SHOWN_CHARACTERS)].slice(0, SHOWN_CHARACTERS).join("");

function sourceOf(text: string, options: AnnouncementOptions): SynthesisSource {
  const { voice, speed, pronunciations, volume, chime, interrupt } = options;
  const source: SynthesisSource = { kind: "synthesis", text, voice, speed, pronunciations };
  checkContent(validateValue("say", "source", sourceSchema, source));
  validateValue("say", "volume", level.optional(), volume);
  validateValue("say", "chime", flag, chime);
  validateValue("say", "interrupt", flag, interrupt);
  return source;
}

/** Speaks over a mix, at once or later. Get an instance from a mixer's `announcements`. */
export class Announcements {
  readonly #engine: SonicEngine;
  readonly #listener: AnnouncementListener;
  /** Chimes are queued one at a time, so that each comes just before its own words. */
  readonly #chimes = new JobQueue();
  #pending: PendingAnnouncement[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #preloaded = false;

  /** @ignore */
  constructor(engine: SonicEngine, listener: AnnouncementListener) {
    this.#engine = engine;
    this.#listener = listener;
  }

  /** Lists the announcements that wait for their time, with the soonest first. */
  list(): Announcement[] {
    return this.#pending.map(({ id, text, dueAt }) => ({ id, text: shown(text), dueAt }));
  }

  /** Speaks a text after any earlier speech, and returns the id of its playback. */
  async say(
    text: string,
    options: AnnouncementOptions = {},
    signal?: AbortSignal,
  ): Promise<string> {
    const source = sourceOf(text, options), engine = this.#engine;
    const { volume: initial_volume, interrupt } = options;
    this.#listener.log(`Announcing ${quote(shown(text))}.`);
    if (!options.chime) {
      const interrupt_mode = interrupt ? "replace" : "mix";
      return await engine.play(source, { initial_volume, interrupt_mode }, signal);
    }
    checkVoice(source.voice);
    // The model is loaded first, or the words would come long after their chime.
    await engine.preload_model();
    return await this.#chimes.run(async () => {
      const after = await this.#chime(options, signal);
      return await engine.play(source, { initial_volume, after }, signal);
    });
  }

  /** Keeps a text to be spoken in `inMs` milliseconds. */
  add(text: string, inMs: number, options: AnnouncementOptions = {}): Announcement {
    checkVoice(sourceOf(text, options).voice);
    validateValue("say", "inMs", announcementDelay, inMs);
    if (JSON.stringify([text, options.pronunciations]).length > LIMITS.announcement_characters) {
      const limit = `${LIMITS.announcement_characters} characters`;
      throw failure("invalid_params", `An announcement for later can have ${limit} at most.`);
    }
    if (this.#pending.length >= LIMITS.announcements) {
      const limit = `${LIMITS.announcements} announcements`;
      throw new MixerError("conflict", `There can be ${limit} waiting at most. Cancel one first.`);
    }
    const id = crypto.randomUUID(), dueAt = new Date(Date.now() + inMs).toISOString();
    this.#listener.log(`${quote(shown(text))} will be announced in ${spokenLength(inMs)}.`);
    this.restore([{ id, text, dueAt, options: structuredClone(options) }]);
    return { id, text: shown(text), dueAt };
  }

  /** Drops an announcement that has not been spoken yet. */
  cancel(id: string): void {
    const found = this.#pending.find((pending) => pending.id === id);
    if (!found) throw new MixerError("unknown", `No announcement ${quote(id)} is waiting.`);
    this.#listener.log(`The announcement ${quote(shown(found.text))} is cancelled.`);
    this.#keep(this.#pending.filter((pending) => pending !== found));
  }

  /** @ignore */
  get pending(): PendingAnnouncement[] {
    return this.#pending;
  }

  /** @ignore */
  restore(pending: PendingAnnouncement[]): void {
    this.#keep(
      [...this.#pending, ...pending].sort((a, b) => Date.parse(a.dueAt) - Date.parse(b.dueAt)),
    );
  }

  /** @ignore */
  close(): void {
    clearTimeout(this.#timer);
  }

  async #chime({ volume, interrupt }: AnnouncementOptions, signal?: AbortSignal): Promise<string> {
    const speaking = (await this.#engine.list_playbacks()).filter(({ bus }) => bus === SPEECH_BUS);
    return await this.#engine.play(chime(), {
      bus: SPEECH_BUS,
      initial_volume: volume,
      ...interrupt ? { interrupt_mode: "replace" } : { after: speaking.at(-1)?.playback_id },
    }, signal);
  }

  #keep(pending: PendingAnnouncement[]): void {
    this.#pending = pending;
    this.#listener.changed();
    this.#wait();
  }

  #wait(): void {
    clearTimeout(this.#timer);
    const [first] = this.#pending;
    if (!first) return;
    const leftMs = Date.parse(first.dueAt) - Date.now();
    if (leftMs < PRELOAD_MS && leftMs > 0 && !this.#preloaded) {
      this.#preloaded = true;
      // A failure is reported when the announcement is due.
      this.#engine.preload_model().catch(() => {});
    }
    this.#timer = setTimeout(() => {
      if (Date.now() < Date.parse(first.dueAt)) return this.#wait();
      this.#keep(this.#pending.slice(1));
      void this.#speakDue(first);
    }, Math.max(0, Math.min(TICK_MS, leftMs)));
  }

  async #speakDue({ text, dueAt, options }: PendingAnnouncement): Promise<void> {
    const name = `The announcement ${quote(shown(text))}`;
    if (Date.now() - Date.parse(dueAt) > GRACE_MS) {
      return this.#listener.warn(
        `${name} was missed: the machine was asleep, or Sonal was not running.`,
      );
    }
    await this.say(text, options).catch(async (error) => {
      this.#listener.warn(`${name} could not be spoken. ${messageOf(error)}`);
      // Nobody waits for this call's error, so a chime at least says that the time is up.
      await this.#chime(options).catch(() => {});
    });
  }
}

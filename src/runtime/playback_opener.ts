import type { BackendEvent } from "../api/backend.ts";
import { messageOf } from "../api/error.ts";
import type { PlayOptions } from "../api/playback.ts";
import type { LoadedSource, Source } from "../api/sources.ts";
import type { Host, Output } from "../devices/host.ts";
import type { Listening } from "../sources/decode/pcm_source.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { clipFeed, openFeed } from "../sources/feed/open_feed.ts";
import type { SoundLibrary } from "../sources/feed/sound_library.ts";
import { Titles } from "../sources/feed/titles.ts";
import type { SpeechRequest } from "../sources/speech/speech.ts";
import type { Captures } from "./captures.ts";
import type { Chains } from "./chains.ts";
import type { LoadedSounds } from "./loaded_sounds.ts";
import type { Problems } from "./problems.ts";
import { nameOf } from "./source_name.ts";

const MAX_REMEMBERED = 100;

/** What a playback needs in order to sound. */
export interface Opened {
  feed: Feed;
  output: Output;
}

/** Opens and closes playbacks' sounds, and knows which of those chores are under way. */
export class PlaybackOpener {
  readonly #chores = new Set<Promise<unknown>>();

  constructor(
    readonly host: Host,
    readonly library: SoundLibrary,
    readonly loaded: LoadedSounds,
    readonly chains: Chains,
    readonly captures: Captures,
    readonly problems: Problems,
    readonly emit: (event: BackendEvent) => void,
    /** Called whenever a chore is over. */
    readonly onDone: () => void,
  ) {}

  get busy(): boolean {
    return this.#chores.size > 0;
  }

  /** Opens a loaded sound with no wait if its output is running, and otherwise gives null. */
  openAtOnce(source: Source | LoadedSource, options: PlayOptions): Opened | null {
    if (source.kind !== "loaded" || !this.chains.isLoaded(options.chain)) return null;
    const sound = this.loaded.get(source.sound_id);
    const output = this.host.readyOutput(options.output_device_id);
    if (sound instanceof Promise || !output) return null;
    this.chains.check("play", options.chain);
    const feed = clipFeed(sound.clip, options, sound.name);
    return feed && { feed, output };
  }

  async open(
    id: string,
    source: Source | LoadedSource,
    options: PlayOptions,
    signal: AbortSignal,
    queued: () => boolean,
  ): Promise<Opened> {
    const warned = new Set<string>();
    const warn = (message: string): void => {
      if (!warned.has(message) && !signal.aborted) this.warn(id, message);
      // A station can have something new to complain of for as long as it plays.
      if (warned.add(message).size > MAX_REMEMBERED) warned.clear();
    };
    const request = {
      playback_id: id,
      loops: options.loop === true || options.endless === true,
      queued,
      signal,
      warn,
    };
    // The two are opened side by side, as each takes a while. If both fail, the sound's fault is the one to report.
    const [feed, output] = await Promise.allSettled([
      this.#openFeed(source, options, request),
      this.chains.readyOn(this.host.output(options.output_device_id), options.chain, signal),
    ]);
    if (feed.status === "rejected") {
      this.problems.end(id);
      throw feed.reason;
    }
    if (output.status === "fulfilled") return { feed: feed.value, output: output.value };
    this.close(id, feed.value);
    throw output.reason;
  }

  close(id: string, feed: Feed): void {
    const closing = feed.close();
    this.problems.end(id);
    if (closing) this.track(closing.catch((error) => this.warn(id, messageOf(error))));
  }

  warn(id: string, message: string): void {
    this.emit({ event: "warning", data: { playback_id: id, message } });
  }

  async track<Result>(chore: Promise<Result>): Promise<Result> {
    this.#chores.add(chore);
    try {
      return await chore;
    } finally {
      this.#chores.delete(chore);
      this.onDone();
    }
  }

  async settle(): Promise<void> {
    while (this.busy) await Promise.allSettled(this.#chores);
  }

  async #openFeed(
    source: Source | LoadedSource,
    options: PlayOptions,
    request: Omit<SpeechRequest, "name">,
  ): Promise<Feed> {
    const { leadSeconds } = this.host;
    if (source.kind === "loaded") {
      const { clip, name } = await this.loaded.get(source.sound_id);
      return openFeed(clip, options, { ...request, name }, leadSeconds);
    }
    const context = { ...request, name: nameOf(source) };
    if (source.kind === "capture") {
      const { sampleRate } = (await this.host.output(options.output_device_id)).graph.clock;
      const input = await this.captures.source(source.device_id ?? "default", sampleRate);
      return openFeed({ source: input, seekable: false }, options, context, leadSeconds);
    }
    const titles = new Titles(), listening = this.#listening(request.playback_id, options, titles);
    const sound = await this.library.open(source, { ...context, listening });
    return openFeed(sound, options, context, leadSeconds, titles);
  }

  #listening(id: string, { output_device_id }: PlayOptions, titles: Titles): Listening {
    const { host } = this;
    return {
      realTime: host.leadSeconds > 0,
      // With no output the playback fails anyway, and by that cause.
      outputRate: () =>
        host.output(output_device_id).then(({ graph }) => graph.clock.sampleRate, () => 0),
      titled: (title) => titles.note(title),
      reportProblem: (message) => this.problems.set(id, message === null ? [] : [message]),
      mixingAhead: (work) => host.mixingAhead?.(work) ?? work(),
    };
  }
}

import type { BackendEvent } from "../api/backend.ts";
import { messageOf } from "../api/error.ts";
import { DEFAULT_BUS, initialState, SPEECH_BUS } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Source } from "../api/sources.ts";
import type { Curve } from "../dsp/ramp.ts";
import { describe } from "../sources/decode/locate.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { openFeed } from "../sources/feed/open_feed.ts";
import type { SoundLibrary } from "../sources/feed/sound_library.ts";
import type { SpeechRequest } from "../sources/speech/speech.ts";
import type { Buses } from "./buses.ts";
import type { Host, Output } from "./host.ts";
import { Lease } from "./lease.ts";
import { Playback, type PlaybackListener, seconds } from "./playback.ts";

const NAMES = {
  memory: "the data",
  stream: "the stream",
  pcm: "the PCM stream",
  synthesis: "the speech",
  generator: "the generator",
};

interface Entry {
  options: PlayOptions;
  abort: AbortController;
  lease: Lease;
  /** Null while its sound is being opened. */
  playback: Playback | null;
  /** For an utterance that takes turns: resolves once it has its place in the queue, or has failed. */
  placed?: Promise<unknown>;
}

/** Every playback from the call that makes it until its last frame has been heard. */
export class Playbacks implements PlaybackListener {
  underruns = 0;
  /** Called just before a playback is added to an output. */
  onOutput: (output: Output) => void = () => {};
  readonly #entries = new Map<string, Entry>();
  /** Seconds played by those that ended lately, for one that follows them late. */
  readonly #playedByEnded = new Map<string, number>();
  /** Opening and closing that is still under way. */
  readonly #chores = new Set<Promise<unknown>>();

  constructor(
    readonly host: Host,
    readonly library: SoundLibrary,
    readonly buses: Buses,
    readonly emit: (event: BackendEvent) => void,
    /** Called when there may be nothing left to do. */
    readonly onQuiet: () => void,
  ) {}

  get size(): number {
    return this.#entries.size;
  }

  get busy(): boolean {
    return this.#entries.size > 0 || this.#chores.size > 0;
  }

  /** Those that can still be changed. */
  *[Symbol.iterator](): Iterator<Playback> {
    for (const { playback } of this.#entries.values()) {
      if (playback && !playback.voice.finished) yield playback;
    }
  }

  /** The playback, unless its last frame has been mixed. */
  get(id: string): Playback | undefined {
    const playback = this.#entries.get(id)?.playback;
    return playback && !playback.voice.finished ? playback : undefined;
  }

  state(id: string): PlaybackState | null {
    const entry = this.#entries.get(id);
    if (!entry) return null;
    const state = entry.playback?.state ??
      { ...initialState(id, entry.options), waiting_for: "data" };
    return { ...state, lease_expires_at: entry.lease.expiresAt };
  }

  start(id: string, source: Source, options: PlayOptions, replaces: string[]): Promise<void> {
    const lease = new Lease(this.host.clock, () => this.stop(id, "lease_expired"));
    const entry: Entry = { options, abort: new AbortController(), lease, playback: null };
    const takesTurns = source.kind === "synthesis" && options.bus === SPEECH_BUS;
    const earlier = takesTurns && options.after === undefined
      ? [...this.#entries].filter(([other, { placed }]) => placed && !replaces.includes(other)).map(
        ([, other]) => other,
      )
      : [];
    this.#entries.set(id, entry);
    const started = this.#start(id, entry, source, replaces, earlier);
    if (takesTurns) {
      entry.placed = Promise.allSettled([started, earlier.at(-1)?.placed]).then(() => {});
    }
    return started;
  }

  /** `earlier` holds the utterances that go before it. */
  async #start(
    id: string,
    entry: Entry,
    source: Source,
    replaces: string[],
    earlier: Entry[],
  ): Promise<void> {
    const { options, abort, lease } = entry;

    const opened = await this.#track(this.#open(id, source, options, abort)).catch((error) => {
      // If it is gone, it was stopped while it was opening, and that is no failure.
      if (this.#entries.delete(id)) throw error;
    }).finally(this.onQuiet);
    if (!opened) return;
    const [feed, output] = opened;
    if (earlier.length > 0) await this.#track(earlier.at(-1)!.placed!);
    if (abort.signal.aborted) return this.#close(id, feed);

    this.onOutput(output);
    const bus = this.buses.get(options.bus ?? DEFAULT_BUS);
    const playback = entry.playback = new Playback(id, options, feed, output, bus, this);
    lease.renew(options.owner_lease_ms);
    playback.voice.swell.set(
      options.swell ?? 0,
      source.kind === "generator" ? source.seed : undefined,
    );
    const crossfade = seconds(options.crossfade_ms) ?? 0;
    const crossfades = crossfade > 0 && replaces.some((other) => this.#entries.has(other));
    for (const other of replaces.toReversed()) {
      this.stop(
        other,
        "stopped",
        crossfades ? options.crossfade_ms : undefined,
        crossfades ? "power_out" : undefined,
      );
    }
    const leader = options.after === undefined
      ? earlier.findLast((other) => other.playback?.voice.finished === false)?.playback
      : this.#entries.get(options.after)?.playback;
    playback.voice.timing.played = this.#playedByEnded.get(options.after ?? "") ?? 0;
    if (leader) playback.follow(leader);
    else playback.begin(crossfades ? crossfade : 0);
  }

  stop(id: string, reason: EndReason, fadeMs?: number, curve?: Curve): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    const { playback } = entry;
    if (!playback) {
      entry.abort.abort();
      return this.#end(id, reason);
    }
    playback.voice.stop(reason, playback.fadeOut(fadeMs), curve);
    // With no device, time stands still and the fade would never end.
    if (!playback.output.connected) playback.voice.finish();
  }

  /** The last is stopped first, so that no queue moves up on the way. */
  stopAll(): void {
    for (const id of [...this.#entries.keys()].reverse()) this.stop(id, "stopped", 0);
  }

  renewLease(id: string, ms: number): void {
    if (this.get(id)) this.#entries.get(id)!.lease.renew(ms);
  }

  /** Ends whatever is left at once, and waits until all that it held has been released. */
  async dispose(): Promise<void> {
    for (const playback of [...this].reverse()) playback.voice.finish();
    for (const id of [...this.#entries.keys()]) this.#end(id, "stopped");
    while (this.#chores.size > 0) await Promise.allSettled(this.#chores);
  }

  soundingChanged(playback: Playback, sounding: boolean): void {
    this.buses.setSounding(playback.bus, playback.voice.gains, sounding);
  }

  starved({ id }: Playback): void {
    this.underruns++;
    this.emit({ event: "underrun", data: { playback_id: id } });
  }

  finished(playback: Playback, reason: EndReason, time: number): void {
    const { id, output, voice } = playback;
    const entry = this.#entries.get(id)!;
    entry.lease.cancel();
    this.#close(id, voice.feed);
    entry.abort.abort();
    output.whenHeard(voice.begun ? time : 0, () => this.#end(id, reason));
  }

  async #open(
    id: string,
    source: Source,
    options: PlayOptions,
    abort: AbortController,
  ): Promise<[Feed, Output]> {
    const warned = new Set<string>();
    const context: SpeechRequest = {
      playback_id: id,
      loops: options.loop === true,
      queued: () => this.get(id)?.voice.waitingFor === "turn",
      name: source.kind === "asset" ? describe(source.asset_ref) : NAMES[source.kind],
      signal: abort.signal,
      warn: (message) => {
        if (!warned.has(message) && !abort.signal.aborted) this.#warn(id, message);
        warned.add(message);
      },
    };
    // Side by side, as each takes a while. If both fail, the sound's fault is the one to report.
    const [feed, output] = await Promise.allSettled([
      this.library.open(source, context).then((sound) =>
        openFeed(sound, options, context, this.host.leadSeconds)
      ),
      this.host.output(options.output_device_id),
    ]);
    if (feed.status === "rejected") throw feed.reason;
    if (output.status === "fulfilled") return [feed.value, output.value];
    this.#close(id, feed.value);
    throw output.reason;
  }

  #end(id: string, reason: EndReason): void {
    const state = this.state(id);
    if (!state) return;
    const played = this.#playedByEnded.set(
      id,
      this.#entries.get(id)!.playback?.voice.timing.played ?? 0,
    );
    if (played.size > LIMITS.ended_playbacks) played.delete(played.keys().next().value!);
    this.#entries.delete(id);
    const data = { playback_id: id, reason, ...state.error && { error: state.error } };
    this.emit({
      event: "playback_ended",
      data,
      state: { ...state, status: "stopped", waiting_for: null },
    });
    this.onQuiet();
  }

  #close(id: string, feed: Feed): void {
    this.#track(feed.close().catch((error) => this.#warn(id, messageOf(error)))).then(this.onQuiet);
  }

  #warn(id: string, message: string): void {
    this.emit({ event: "warning", data: { playback_id: id, message } });
  }

  async #track<Result>(chore: Promise<Result>): Promise<Result> {
    this.#chores.add(chore);
    try {
      return await chore;
    } finally {
      this.#chores.delete(chore);
    }
  }
}

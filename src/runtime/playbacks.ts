import type { BackendEvent } from "../api/backend.ts";
import { messageOf, toEngineError } from "../api/error.ts";
import { DEFAULT_BUS, initialState, SPEECH_BUS } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { LoadedSource, Source } from "../api/sources.ts";
import type { Host } from "../devices/host.ts";
import { DEFAULT_RAMP_SECONDS, type Tween } from "../dsp/ramp.ts";
import { Latest } from "../support/latest.ts";
import type { Buses } from "./buses.ts";
import { Lease } from "./lease.ts";
import type { NamedBus } from "./named_bus.ts";
import { OpenPlayback, type PlaybackListener } from "./open_playback.ts";
import type { Opened, PlaybackOpener } from "./playback_opener.ts";
import { nameOf } from "./source_name.ts";
import { seconds } from "./tween.ts";
import { isLimited, victimsFor } from "./voice_limits.ts";

/** A playback from the call that makes it. */
interface PlaybackRequest {
  readonly id: string;
  readonly source: Source | LoadedSource;
  readonly options: PlayOptions;
  readonly replaces: string[];
  /** The engine's time of that call, in milliseconds. */
  readonly givenAt: number;
  readonly lease: Lease;
  /** The playback, or null while its sound is being opened. */
  playback: OpenPlayback | null;
  /** Calls off the opening of a sound that could not be opened at once. */
  abort?: AbortController;
  /** Resolves once the playback has joined any queue, or has failed. */
  enqueued?: Promise<unknown>;
  /** Whether the playback is an utterance that waits for those before it. */
  queuesForSpeech?: boolean;
  /** The earliest time, in seconds, for which the playback has been told to stop. */
  stopsAt: number;
}

/** Every playback from the call that makes it until its last frame has been heard. */
export class Playbacks implements PlaybackListener {
  underruns = 0;
  readonly #requests = new Map<string, PlaybackRequest>();
  /** The commands that wait for each playback that is being opened. */
  readonly #deferred = new Map<unknown, (() => void)[]>();
  /** The seconds that recently ended playbacks had played, for a follower that comes late. */
  readonly #playedByEnded = new Latest<number>(LIMITS.ended_playbacks);
  /** The utterances that take turns, in their order. */
  #utterances: OpenPlayback[] = [];

  constructor(
    readonly host: Host,
    readonly opener: PlaybackOpener,
    readonly buses: Buses,
    readonly emit: (event: BackendEvent) => void,
    /** Called when there may be nothing left to do. */
    readonly onQuiet: () => void,
  ) {}

  get size(): number {
    return this.#requests.size;
  }

  get busy(): boolean {
    return this.#requests.size > 0 || this.opener.busy;
  }

  /** Resolves once a loaded sound that is being opened has started. Its caller has not waited, so a render must. */
  get starting(): Promise<unknown> | null {
    for (const id of this.#deferred.keys()) {
      const request = this.#requests.get(id as string);
      if (request?.source.kind === "loaded") return request.enqueued!;
    }
    return null;
  }

  /** Gives the playbacks that can still be changed. */
  *[Symbol.iterator](): Iterator<OpenPlayback> {
    for (const { playback } of this.#requests.values()) {
      if (playback && !playback.over) yield playback;
    }
  }

  /** The playback, unless its last frame has been mixed. */
  get(id: string): OpenPlayback | undefined {
    const playback = this.#requests.get(id)?.playback;
    return playback && !playback.over ? playback : undefined;
  }

  /** The commands to run once the playback `id` is open, if it is still being opened. */
  deferredFor(id: unknown): (() => void)[] | undefined {
    return this.#deferred.size > 0 ? this.#deferred.get(id) : undefined;
  }

  state(id: string): PlaybackState | null {
    const request = this.#requests.get(id);
    if (!request) return null;
    const state = request.playback?.state ??
      { ...initialState(id, request.options), waiting_for: "data" };
    state.lease_expires_at = request.lease.expiresAt;
    return state;
  }

  start(
    id: string,
    source: Source | LoadedSource,
    options: PlayOptions,
    replaces: string[],
  ): void | Promise<void> {
    const { clock } = this.host;
    const lease = new Lease(clock, () => this.stop(id, "lease_expired"));
    const request: PlaybackRequest = {
      id,
      source,
      options,
      replaces,
      givenAt: clock.now(),
      lease,
      playback: null,
      stopsAt: Infinity,
    };
    const leader = this.#requests.get(options.after ?? "");
    try {
      const opened = leader?.playback === null ? null : this.opener.openAtOnce(source, options);
      this.#requests.set(id, request);
      if (opened) return this.#begin(request, opened);
    } catch (error) {
      this.#requests.delete(id);
      queueMicrotask(this.onQuiet);
      throw error;
    }
    request.queuesForSpeech = source.kind === "synthesis" && options.bus === SPEECH_BUS;
    const earlier = request.queuesForSpeech && options.after === undefined
      ? [...this.#requests.values()].findLast((other) =>
        other.queuesForSpeech && other !== request && !replaces.includes(other.id)
      )
      : undefined;
    const before = (leader ?? earlier)?.enqueued;
    const started = this.opener.track(this.#openAndBegin(request, before));
    request.enqueued = Promise.allSettled([started, before]).then(() => {});
    return started;
  }

  /** A scheduled stop is left out if `calledOff` says so when its time comes. */
  stop(id: string, reason: EndReason, tween?: Tween, calledOff?: () => boolean): void {
    const request = this.#requests.get(id);
    if (!request) return;
    const { playback } = request;
    if (!playback) {
      request.abort?.abort();
      return this.#end(id, reason);
    }
    if (playback.voice.finished) return;
    request.stopsAt = Math.min(
      request.stopsAt,
      calledOff ? Infinity : tween?.at ?? playback.voice.now,
    );
    playback.when(tween, () => {
      if (calledOff?.()) return;
      playback.voice.stop(reason, playback.stopFade(tween));
      // With no device, no frames are made and the fade would never end.
      if (!playback.output.connected) playback.voice.finish();
    });
  }

  /** The last playback is stopped first, so that no queue moves up on the way. */
  stopAll(): void {
    for (const id of [...this.#requests.keys()].reverse()) this.stop(id, "stopped", { seconds: 0 });
  }

  /** Stops a playback only if it is still being opened, and so has replaced nothing yet. */
  callOff(id: string): boolean {
    if (this.#requests.get(id)?.playback !== null) return false;
    this.stop(id, "stopped");
    return true;
  }

  /** Stops the playbacks on a bus and below it, from `time`. */
  stopWithin(bus: NamedBus, fade: Tween, time: number): void {
    for (const { id, playback, options } of [...this.#requests.values()].reverse()) {
      const own = playback?.bus ?? this.buses.find(options.bus ?? DEFAULT_BUS) ?? this.buses.master;
      // A frozen playback would wait for the time, and so for its bus to be resumed.
      const at = time > this.host.unmixed && own.controls.frozenAt > time ? time : undefined;
      if (own.isWithin(bus)) this.stop(id, "stopped", { ...fade, at });
    }
  }

  cancelScheduled(id: string): void {
    const playback = this.get(id);
    playback?.cancelScheduled();
    if (playback && !playback.voice.stopping) this.#requests.get(id)!.stopsAt = Infinity;
  }

  renewLease(id: string, ms: number): void {
    if (this.get(id)) this.#requests.get(id)!.lease.renew(ms);
  }

  /** Ends whatever is left at once, and waits until all that it held has been released. */
  async dispose(): Promise<void> {
    for (const playback of [...this].reverse()) playback.voice.finish();
    for (const id of [...this.#requests.keys()]) this.#end(id, "stopped");
    await this.opener.settle();
  }

  soundingChanged(playback: OpenPlayback, sounding: boolean, time: number): void {
    this.buses.setSounding(playback.bus, sounding, time);
  }

  isLimited(playback: OpenPlayback): boolean {
    return isLimited(playback);
  }

  admit(playback: OpenPlayback, time: number): void {
    for (const victim of victimsFor(playback, this, time)) {
      const at = victim === playback || victim.voice.frozenFor > 0 ? undefined : time;
      victim.stolen = true;
      this.stop(victim.id, "stopped", { at, seconds: DEFAULT_RAMP_SECONDS });
    }
  }

  marked({ id }: OpenPlayback, name: string, time: number): void {
    this.emit({ event: "marker", data: { playback_id: id, name, at_ms: 1000 * time } });
  }

  titled({ id }: OpenPlayback, title: string): void {
    if (this.get(id)) this.emit({ event: "title_changed", data: { playback_id: id, title } });
  }

  refilled({ id }: OpenPlayback): void {
    this.opener.problems.setStarved(id, null);
  }

  starved({ id }: OpenPlayback): void {
    const { source } = this.#requests.get(id)!;
    this.underruns++;
    // A pipe or a voice may pause as it likes, but a server that does so has a fault.
    if (
      source.kind === "station" || source.kind === "asset" && /^https?:/i.test(source.asset_ref)
    ) {
      this.opener.problems.setStarved(
        id,
        `${nameOf(source)} is not sending its sound in time. Sonal waits for more.`,
      );
    }
    this.emit({ event: "underrun", data: { playback_id: id } });
  }

  finished({ id, output, voice }: OpenPlayback, reason: EndReason, frame: number): void {
    const request = this.#requests.get(id)!;
    request.lease.cancel();
    voice.controls.chain.close();
    this.opener.close(id, voice.feed);
    request.abort?.abort();
    output.whenHeard(voice.begun ? frame : 0, () => this.#end(id, reason));
  }

  /** `before` resolves once the playbacks that go before it are queued. */
  async #openAndBegin(
    request: PlaybackRequest,
    before: Promise<unknown> | undefined,
  ): Promise<void> {
    const { id, source, options } = request, { signal } = request.abort = new AbortController();
    const commands: (() => void)[] = [];
    this.#deferred.set(id, commands);
    try {
      const queued = (): boolean => this.get(id)?.voice.waitingFor === "turn";
      const opened = await this.opener.open(id, source, options, signal, queued);
      if (before && !signal.aborted) await before;
      if (signal.aborted) return this.opener.close(id, opened.feed);
      this.#begin(request, opened);
    } catch (error) {
      // A playback that is gone was stopped while it was opening, and that is no failure.
      if (this.#requests.delete(id)) throw error;
      return;
    } finally {
      this.#deferred.delete(id);
    }
    for (const command of commands) {
      try {
        command();
      } catch (error) {
        if (toEngineError(error).sonic.code !== "playback_not_found") {
          this.opener.warn(id, messageOf(error));
        }
      }
    }
  }

  #begin(request: PlaybackRequest, { feed, output }: Opened): void {
    const { id, source, options, replaces } = request;
    const at = options.at_ms !== undefined && options.at_ms >= request.givenAt
      ? options.at_ms / 1000
      : undefined;
    output.wake(at);
    const bus = this.buses.get(options.bus ?? DEFAULT_BUS);
    const playback = new OpenPlayback(
      id,
      options,
      feed,
      output,
      bus,
      this,
      source.kind === "loaded" ? source.limit : undefined,
    );
    const { voice } = playback;
    try {
      if (options.chain?.length) playback.setChain("play", this.opener.chains, options.chain);
    } catch (error) {
      this.opener.close(id, feed);
      throw error;
    }
    request.playback = playback;
    if (options.sends) this.buses.warnOfMissing("A send", Object.keys(options.sends));
    if (options.chain) this.buses.warnOfSidechains(options.chain);
    request.lease.renew(options.owner_lease_ms);
    voice.swell.set(
      options.swell ?? 0,
      voice.now,
      source.kind === "generator" ? source.seed : undefined,
    );
    const crossfade = replaces.some((other) => this.#requests.has(other))
      ? seconds(options.crossfade_ms) ?? 0
      : 0;
    for (const other of replaces.toReversed()) {
      this.stop(other, "stopped", {
        at: at && voice.graph.clock.nearest(at),
        ...crossfade > 0 && { seconds: crossfade, shape: "power_out" },
      }, at === undefined ? undefined : () => request.stopsAt <= voice.graph.clock.nearest(at));
    }
    if (options.after !== undefined) {
      voice.renderer.played = this.#playedByEnded.get(options.after) ?? 0;
    } else if (request.queuesForSpeech) {
      const join = (): void =>
        playback.followOrBegin(this.#joinUtterances(playback, replaces), crossfade);
      return playback.whenDue(join);
    }
    if (request.queuesForSpeech) this.#joinUtterances(playback, replaces);
    playback.followOrBegin(this.#requests.get(options.after ?? "")?.playback, crossfade);
  }

  /** Puts an utterance at the end of the queue, and gives the one that it must wait for. */
  #joinUtterances(playback: OpenPlayback, replaces: string[]): OpenPlayback | undefined {
    const waiting = this.#utterances.filter(({ voice }) => !voice.finished);
    this.#utterances = [...waiting, playback];
    return waiting.findLast(({ id }) => !replaces.includes(id));
  }

  #end(id: string, reason: EndReason): void {
    const state = this.state(id);
    if (!state) return;
    this.#playedByEnded.add(id, this.#requests.get(id)!.playback?.voice.renderer.played ?? 0);
    this.#requests.delete(id);
    state.status = "stopped";
    state.waiting_for = null;
    const data = { playback_id: id, reason, ...state.error && { error: state.error } };
    this.emit({ event: "playback_ended", data, state });
    this.onQuiet();
  }
}

import type { Queue, Queued } from "../../src/queue/queue.ts";
import type { Controlled, NowPlaying } from "../mpris/controlled.ts";
import type { ListEngine } from "./unchecked_engine.ts";

/** Keys at the terminal raise no event, so while there is one the queue is read this often. */
const POLL_MS = 250;
const GLIDE_MS = 40;
const STOP_FADE_MS = 100;

/** `sonal play`, as the desktop controls it. */
export class ControlledQueue implements Controlled {
  /** The current track or, while stopped, the last one that played. */
  #track: Queued | undefined;

  /** `master` holds the volume, which the terminal's keys change too. */
  constructor(
    readonly engine: ListEngine,
    readonly queue: Queue,
    readonly master: { volume: number },
    readonly hasNoOtherControls: boolean,
  ) {}

  async read(): Promise<NowPlaying> {
    const { queue } = this, { current } = queue, track = this.#track = current ?? this.#track;
    const state = current && await this.engine.get_playback_state(current.id);
    const tags = track?.state, isLive = tags?.live ?? false;
    const hasSteps = queue.tracks.length > 1 || Boolean(track?.chapters.length);
    return {
      status: !state ? "Stopped" : state.status === "paused" ? "Paused" : "Playing",
      track: !track ? null : {
        key: `${track.index} ${track.title}`,
        title: track.title || tags?.title || track.label,
        artist: track.title ? track.label : tags?.artist,
        durationMs: (state ?? track.state).duration_ms,
      },
      positionMs: state?.position_ms ?? 0,
      volume: this.master.volume,
      speed: isLive ? null : queue.settings.speed ?? 1,
      canPlay: true,
      canSeek: Boolean(state) && !isLive,
      canGoNext: hasSteps,
      canGoPrevious: hasSteps || !isLive,
    };
  }

  watch(listener: () => void): () => void {
    const soon = (): void => void this.queue.settled().then(listener);
    const timer = this.hasNoOtherControls ? undefined : setInterval(soon, POLL_MS);
    const subscriptions = [
      this.engine.on("playback_ended", soon),
      this.engine.on("title_changed", soon),
    ];
    return () => {
      clearInterval(timer);
      for (const unsubscribe of subscriptions) unsubscribe();
    };
  }

  play(): Promise<void> {
    const { current } = this.queue;
    return current ? this.engine.resume(current.id) : this.queue.jumpTo(this.#track?.index ?? 0);
  }

  async pause(): Promise<void> {
    if (this.queue.current) await this.engine.pause(this.queue.current.id, 0);
    await this.queue.savePlace();
  }

  /** With no terminal a stop ends the program, or the script that ran it would wait for ever. */
  stop(): Promise<void> {
    return this.hasNoOtherControls ? this.queue.close(STOP_FADE_MS) : this.queue.jumpTo(null);
  }

  next(): Promise<void> {
    return this.queue.next();
  }

  previous(): Promise<void> {
    return this.queue.previous();
  }

  seek(positionMs: number): Promise<void> {
    return this.queue.seek(positionMs);
  }

  setVolume(volume: number): Promise<void> {
    return this.engine.set_volume("master", this.master.volume = volume, GLIDE_MS);
  }

  setSpeed(speed: number): Promise<void> {
    return this.queue.setSpeed(speed);
  }
}

import { isBackgroundJob } from "../../ffi/process/foreground.ts";
import { JobQueue } from "../../src/support/job_queue.ts";
import { toEngineError } from "../../src/api/error.ts";
import type { Levels, PlaybackState } from "../../src/api/playback.ts";
import { INTERRUPTED } from "../terminal/interruption.ts";
import { Keyboard } from "../terminal/keyboard.ts";
import { playerLines } from "../terminal/player_view.ts";
import { Screen } from "../terminal/screen.ts";
import type { Queue, Queued } from "./queue.ts";

const REDRAW_MS = 80;
/** The meter's level is multiplied by this at each redraw. */
const METER_FALL = 0.6;
const SEEK_STEP_MS = 5000;
const VOLUME_STEP = 0.05;
/**
 * Past this position in a track, the "back" key restarts the track instead of going to the one
 * before.
 */
const RESTART_AFTER_MS = 3000;

const KEYS: [string, string][] = [
  ["space", "pause"],
  ["←→", "seek"],
  ["↑↓", "volume"],
  ["p", "replay"],
  ["s", "stop"],
  ["h", "hold"],
];
const LIST_KEYS: [string, string][] = [["n", "next"], ["b", "back"]];

function statusOf(state: PlaybackState | undefined): string {
  if (!state) return "Stopped";
  if (state.status === "paused") return "Paused";
  return state.waiting_for === "data"
    ? "Buffering"
    : state.waiting_for === "device"
    ? "No device"
    : "Playing";
}

/** The live view of a queue, and its keys. */
export class Player implements Disposable {
  /** Resolves with an exit status when a key asks to quit. */
  readonly quit: Promise<number>;
  readonly #quit = Promise.withResolvers<number>();
  readonly #queue: Queue;
  readonly #screen = new Screen();
  readonly #keyboard: Keyboard | null;
  readonly #timer = setInterval(() => void this.#redraw().catch(() => {}), REDRAW_MS);
  readonly #levels: Levels = { left: 0, right: 0 };
  /** The current track or, while stopped, the last one that played. */
  #track: Queued | undefined;
  #volume: number;
  readonly #keys = new JobQueue();
  #inBackground = false;

  constructor(queue: Queue, takesKeys: boolean) {
    this.#queue = queue;
    this.quit = this.#quit.promise;
    this.#volume = queue.settings.volume;
    this.#keyboard = takesKeys && Deno.stdin.isTerminal()
      ? new Keyboard((key) => this.#press(key))
      : null;
  }

  say(message: string): void {
    this.#screen.say(message);
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.#screen[Symbol.dispose]();
    this.#keyboard?.[Symbol.dispose]();
  }

  #state(): Promise<PlaybackState | undefined> {
    const { current, engine } = this.#queue;
    this.#track = current ?? this.#track;
    return current ? engine.get_playback_state(current.id) : Promise.resolve(undefined);
  }

  async #redraw(): Promise<void> {
    if (this.#inBackground) {
      if (isBackgroundJob()) return;
      this.#inBackground = false;
      this.#keyboard?.grab();
    }
    const { engine, tracks } = this.#queue;
    const [state, peaks] = await Promise.all([this.#state(), engine.get_levels()]);
    const track = this.#track;
    if (!track || this.#inBackground) return;
    for (const side of ["left", "right"] as const) {
      this.#levels[side] = Math.max(peaks[side], this.#levels[side] * METER_FALL);
    }
    this.#screen.draw(playerLines({
      status: statusOf(state),
      title: track.title ? `${track.title} (${track.label})` : track.label,
      place: tracks.length > 1 ? `${track.index + 1}/${tracks.length}` : "",
      positionMs: state?.position_ms ?? 0,
      durationMs: (state ?? track.state).duration_ms,
      levels: this.#levels,
      volume: this.#volume,
      keys: this.#keyboard ? [...KEYS, ...tracks.length > 1 ? LIST_KEYS : [], ["q", "quit"]] : [],
    }, this.#screen.columns));
  }

  #press(key: string): void {
    if (key === "q" || key === "interrupt") {
      return this.#quit.resolve(key === "q" ? 0 : INTERRUPTED);
    }
    if (key === "suspend") return this.#suspend();
    // Keys are handled one at a time, so that each quick press sees the effect of the one before.
    this.#keys.run(() => this.#obey(key)).catch((error) => {
      const { code, message } = toEngineError(error).sonic;
      // A track may end just as a key is pressed.
      if (code !== "playback_not_found") {
        this.say(code === "seek_unsupported" ? "A stream cannot seek." : message);
      }
    });
  }

  async #obey(key: string): Promise<void> {
    const queue = this.#queue;
    const { engine } = queue;
    const state = await this.#state();
    if (!this.#track) return;
    const { index } = this.#track;
    const id = state?.playback_id;
    switch (key) {
      case "space":
        if (!id) return queue.jumpTo(index);
        return state.status === "paused" ? engine.resume(id) : engine.pause(id, 0);
      case "h":
        return id ? engine.pause(id, 0) : undefined;
      case "left":
      case "right":
        return id
          ? engine.seek(
            id,
            Math.max(0, state.position_ms + (key === "left" ? -SEEK_STEP_MS : SEEK_STEP_MS)),
          )
          : undefined;
      case "up":
      case "down":
        this.#volume = Math.max(
          0,
          Math.min(
            1,
            Math.round(100 * (this.#volume + (key === "up" ? VOLUME_STEP : -VOLUME_STEP))) / 100,
          ),
        );
        return engine.set_volume("master", this.#volume, 40);
      case "p":
        return queue.jumpTo(index);
      case "s":
        return queue.jumpTo(null);
      case "n":
      case ">":
        return queue.tracks.length > 1 ? queue.jumpTo(index + 1) : undefined;
      case "b":
      case "<":
        return queue.jumpTo(
          (state?.position_ms ?? 0) > RESTART_AFTER_MS ? index : queue.before(index),
        );
    }
  }

  // In raw mode Ctrl-Z arrives as a key, so the player can restore the terminal before it suspends
  // itself.
  #suspend(): void {
    if (Deno.build.os === "windows") return;
    this.#screen.clear();
    this.#keyboard?.release();
    this.#inBackground = true;
    try {
      Deno.kill(0, "SIGTSTP");
    } catch { /* Without --allow-run it plays on. */ }
  }
}

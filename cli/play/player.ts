import { isBackgroundJob } from "../../ffi/process/foreground.ts";
import { toEngineError } from "../../src/api/error.ts";
import type { Levels, PlaybackState } from "../../src/api/playback.ts";
import { chapterAt, type Queue, type Queued } from "../../src/queue/queue.ts";
import { playerLines } from "../terminal/player_view.ts";
import { KeyedScreen, stepVolume } from "../terminal/keyed_screen.ts";
import type { ListEngine } from "./unchecked_engine.ts";

const REDRAW_MS = 80;
/** The meter's level is multiplied by this at each redraw. */
const METER_FALL = 0.6;
const SEEK_STEP_MS = 5000;
const LONG_STEPS_MS = { "[": -60_000, "]": 60_000, "{": -600_000, "}": 600_000 };

const KEYS: [string, string][] = [
  ["space", "pause"],
  ["←→", "seek"],
  ["↑↓", "volume"],
  ["p", "replay"],
  ["s", "stop"],
  ["h", "hold"],
];
const LONG_KEYS: [string, string][] = [["[]", "1 min"], ["{}", "10 min"]];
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
export class Player extends KeyedScreen {
  readonly #queue: Queue;
  readonly #levels: Levels = { left: 0, right: 0 };
  /** The current track or, while stopped, the last one that played. */
  #track: Queued | undefined;
  #inBackground = false;

  /** `master` holds the volume, which the desktop's controls change too. */
  constructor(
    readonly engine: ListEngine,
    queue: Queue,
    readonly master: { volume: number },
    takesKeys: boolean,
  ) {
    super(REDRAW_MS, takesKeys);
    this.#queue = queue;
  }

  #state(): Promise<PlaybackState | undefined> {
    const { engine } = this, { current } = this.#queue;
    this.#track = current ?? this.#track;
    return current ? engine.get_playback_state(current.id) : Promise.resolve(undefined);
  }

  protected async redraw(): Promise<void> {
    if (this.#inBackground) {
      if (isBackgroundJob()) return;
      this.#inBackground = false;
      this.keyboard?.grab();
    }
    const { engine } = this, { tracks } = this.#queue;
    const [state, peaks] = await Promise.all([this.#state(), engine.get_levels()]);
    const track = this.#track;
    if (!track || this.#inBackground) return;
    for (const side of ["left", "right"] as const) {
      this.#levels[side] = Math.max(peaks[side], this.#levels[side] * METER_FALL);
    }
    const { chapters } = track, chapter = chapterAt(chapters, state?.position_ms ?? 0);
    const durationMs = (state ?? track.state).duration_ms;
    const keys: [string, string][] = [
      ...KEYS,
      ...(durationMs ?? 0) > LONG_STEPS_MS["}"] ? LONG_KEYS : [],
      ...tracks.length > 1 || chapters.length > 1 ? LIST_KEYS : [],
      ["q", "quit"],
    ];
    this.draw(playerLines({
      status: statusOf(state),
      title: track.title ? `${track.title} (${track.label})` : track.label,
      trackNumber: tracks.length > 1 ? `${track.index + 1}/${tracks.length}` : "",
      positionMs: state?.position_ms ?? 0,
      durationMs,
      chapter: chapter < 0
        ? null
        : { title: chapters[chapter]!.title, number: `${chapter + 1}/${chapters.length}` },
      speed: track.state.speed,
      pitch: track.state.pitch,
      levels: this.#levels,
      volume: this.master.volume,
      keys: this.keyboard ? keys : [],
    }, this.columns));
  }

  protected override press(key: string): void {
    if (key === "suspend") this.#suspend();
    else super.press(key);
  }

  protected override report(error: unknown): void {
    const { code, message } = toEngineError(error).sonic;
    // A track may end just as a key is pressed.
    if (code === "playback_not_found") return;
    this.say(code === "seek_unsupported" ? "A stream cannot seek." : message);
  }

  protected async obey(key: string): Promise<void> {
    const queue = this.#queue;
    const { engine } = this;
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
      case "right": {
        const stepMs = key === "left" ? -SEEK_STEP_MS : SEEK_STEP_MS;
        return id ? queue.seek(Math.max(0, state.position_ms + stepMs)) : undefined;
      }
      case "[":
      case "]":
      case "{":
      case "}": {
        if (!state) return;
        // A long step stops short of the end, so that one press too many does not finish a book.
        const lastMs = Math.max(state.position_ms, (state.duration_ms ?? Infinity) - SEEK_STEP_MS);
        return queue.seek(Math.max(0, Math.min(state.position_ms + LONG_STEPS_MS[key], lastMs)));
      }
      case "up":
      case "down":
        this.master.volume = stepVolume(this.master.volume, key === "up");
        return engine.set_volume("master", this.master.volume, 40);
      case "p":
        return queue.jumpTo(index);
      case "s":
        return queue.jumpTo(null);
      case "n":
      case ">":
        return queue.next();
      case "b":
      case "<":
        return queue.previous();
    }
  }

  // In raw mode Ctrl-Z arrives as a key, so the player can restore the terminal before it suspends
  // itself.
  #suspend(): void {
    if (Deno.build.os === "windows") return;
    this.clear();
    this.keyboard?.release();
    this.#inBackground = true;
    try {
      Deno.kill(0, "SIGTSTP");
    } catch { /* Without --allow-run it plays on. */ }
  }
}

import type { BackendCommands } from "../../api/backend.ts";
import { LIMITS } from "../../api/limits.ts";
import type { PlaybackState, PlayOptions } from "../../api/playback.ts";
import type { LoadedSource, Source } from "../../api/sources.ts";
import { quote } from "../../support/text.ts";

/**
 * A download of unknown size may be a file or a radio station. One that takes this long is taken to
 * be a station.
 */
export const ENDLESS_AFTER_MS = 5000;

const ENDLESS_KINDS = ["generator", "oscillator", "capture", "station"];

/** Watches a backend's commands, so that it can tell when a render would never end. */
export class Endings {
  /** The playbacks that have no end of their own, and those whose end only their caller knows. */
  readonly #open = new Map<string, "endless" | "stream">();
  #lastStopMs = -Infinity;
  #firstPauseMs = Infinity;
  #lastResumeMs = -Infinity;

  note(method: keyof BackendCommands, args: unknown[], nowMs: number): void {
    if (method === "play") {
      const [id, source, options, replaces] = args as Parameters<BackendCommands["play"]>;
      if (replaces.length > 0) this.note("stop", [id, options], nowMs);
      if (options.stop_after_ms === undefined) this.#noteSource(id, source, options);
    } else if (method === "pause") this.#firstPauseMs = Math.min(this.#firstPauseMs, nowMs);
    else if (method === "stop" || method === "resume") {
      const at = Math.max(nowMs, Object(args[1]).at_ms ?? nowMs);
      if (method === "stop") this.#lastStopMs = Math.max(this.#lastStopMs, at);
      else this.#lastResumeMs = Math.max(this.#lastResumeMs, at);
    }
  }

  forget(id: string): void {
    this.#open.delete(id);
  }

  /** Whether a stop or a resume may still be waiting. The pause of a bus puts its stops off. */
  expectsChange(nowMs: number): boolean {
    const putOff = Math.max(0, this.#lastResumeMs - this.#firstPauseMs);
    return nowMs <= Math.max(this.#lastResumeMs, this.#lastStopMs + putOff);
  }

  /** Says why these playbacks would never end. Gives null while any of them is going to. */
  whyNever(states: PlaybackState[], renderingMs: number): string | null {
    // A playback that waits for its turn ends only if the one before it does.
    const causes = states.filter(({ waiting_for }) => waiting_for !== "turn").map((state) => {
      const cause = this.#causeFor(state, renderingMs);
      return cause && `playback ${quote(state.playback_id)} ${cause}`;
    });
    return causes.includes(null) ? null : causes[0] ?? null;
  }

  #noteSource(id: string, source: Source | LoadedSource, { loop, endless }: PlayOptions): void {
    if (loop || endless || ENDLESS_KINDS.includes(source.kind)) this.#open.set(id, "endless");
    else if (source.kind === "pcm" || source.kind === "stream") this.#open.set(id, "stream");
  }

  #causeFor(state: PlaybackState, renderingMs: number): string | null {
    const kind = this.#open.get(state.playback_id);
    if (state.lease_expires_at !== null) return null;
    if (state.status === "paused") return "is paused";
    if (state.waiting_for === "bus") return "is on a bus that is paused";
    if (state.status === "stopped") return null;
    if (kind === "endless") return state.loop ? "loops" : "never ends";
    if (state.live && renderingMs > ENDLESS_AFTER_MS) return "seems to be a station";
    const { open_render_seconds: limit } = LIMITS;
    if (kind === "stream" && state.played_ms > 1000 * limit) {
      return `is a stream that has passed the limit of ${limit} s`;
    }
    return null;
  }
}

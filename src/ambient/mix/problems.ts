import type { MixerState } from "../types.ts";

type Problem = MixerState["error"];

/** Tracks the problem that a mixer's state shows as its `error`. */
export class Problems {
  /** The engine's health problems, which hide any other problem while they last. */
  health: string[] = [];
  latest: Problem = null;

  constructor(readonly onChange: () => void) {}

  get shown(): Problem {
    return this.health.length > 0
      ? { code: "warning", message: this.health.join(" ") }
      : this.latest;
  }

  report(code: string, message: string, over?: Promise<unknown>): void {
    if (this.latest?.message === message || this.health.includes(message)) return;
    const problem = this.latest = { code, message };
    this.onChange();
    over?.then(() => this.forget(problem) && this.onChange(), () => {});
  }

  /** Clears a problem, unless a newer one has replaced it. */
  forget(problem: Problem): boolean {
    if (this.latest !== problem) return false;
    this.latest = null;
    return true;
  }
}

import type { MixerState } from "../types.ts";

type Trouble = MixerState["error"];

/** Tracks the problem that a mixer's state shows as its `error`. */
export class Troubles {
  /** The engine's health problems, which hide any other problem while they last. */
  problems: string[] = [];
  latest: Trouble = null;

  constructor(readonly onChange: () => void) {}

  get shown(): Trouble {
    return this.problems.length > 0
      ? { code: "warning", message: this.problems.join(" ") }
      : this.latest;
  }

  report(code: string, message: string, over?: Promise<unknown>): void {
    if (this.latest?.message === message || this.problems.includes(message)) return;
    const trouble = this.latest = { code, message };
    this.onChange();
    over?.then(() => this.forget(trouble) && this.onChange(), () => {});
  }

  /** Clears a problem, unless a newer one has replaced it. */
  forget(trouble: Trouble): boolean {
    if (this.latest !== trouble) return false;
    this.latest = null;
    return true;
  }
}

import { JobQueue } from "../../src/support/job_queue.ts";
import { INTERRUPTED } from "./interruption.ts";
import { Keyboard } from "./keyboard.ts";
import { Screen } from "./screen.ts";
import { messageOf } from "../../src/api/error.ts";

const VOLUME_STEP = 0.05;

/** Returns the volume after one press of a key that raises or lowers it. */
export function stepVolume(volume: number, up: boolean): number {
  const stepped = volume + (up ? VOLUME_STEP : -VOLUME_STEP);
  return Math.max(0, Math.min(1, Math.round(100 * stepped) / 100));
}

/** A screen that redraws itself on a timer and obeys keys. `q` and Ctrl-C quit. */
export abstract class KeyedScreen extends Screen {
  /** Resolves with an exit status when a key asks to quit. */
  readonly quit: Promise<number>;
  protected readonly keyboard: Keyboard | null;
  readonly #keys = new JobQueue();
  readonly #timer: ReturnType<typeof setInterval>;

  constructor(redrawMs: number, takesKeys = true) {
    super();
    const { promise, resolve } = Promise.withResolvers<number>();
    const press = (typed: string): void => {
      const key = typed.toLowerCase();
      if (key === "interrupt") resolve(INTERRUPTED);
      else if (this.takesAsText(typed)) return;
      else if (key === "q") resolve(0);
      else this.press(key);
    };
    this.quit = promise;
    this.keyboard = takesKeys && Deno.stdin.isTerminal() ? new Keyboard(press) : null;
    this.#timer = setInterval(() => void this.redraw().catch(() => {}), redrawMs);
  }

  protected abstract redraw(): Promise<void>;
  protected abstract obey(key: string): Promise<void>;

  /** A screen that asks for text takes its keys here, at once and in the case they were typed in. */
  protected takesAsText(_key: string): boolean {
    return false;
  }

  /** Queues a key, so that each quick press sees the effect of the one before. */
  protected press(key: string): void {
    this.inTurn(() => this.obey(key));
  }

  protected inTurn(job: () => Promise<void>): void {
    this.#keys.run(job).catch((error) => this.report(error));
  }

  protected report(error: unknown): void {
    this.say(messageOf(error));
  }

  override [Symbol.dispose](): void {
    clearInterval(this.#timer);
    super[Symbol.dispose]();
    this.keyboard?.[Symbol.dispose]();
  }
}

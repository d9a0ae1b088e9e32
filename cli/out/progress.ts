import { writeStatus } from "../terminal/print.ts";
import { isInteractive, Screen } from "../terminal/screen.ts";
import { progressBar } from "../terminal/style.ts";
import { formatTime } from "../terminal/time.ts";

/** A render that ends within this time shows no progress. */
const QUIET_MS = 500;
const REDRAW_MS = 100;
/** With no terminal, each progress report is a new line, so reports are this far apart. */
const PLAIN_MS = 2000;

/** Shows how far a long render has got. */
export class RenderProgress extends Screen {
  readonly #interactive = isInteractive();
  /** When the first sound was rendered. What came before, such as loading, says nothing of the pace. */
  #beganAt: number | undefined;
  #due = performance.now() + QUIET_MS;

  /**
   * Shows the progress, if a report is due. `fraction` is null when the total length is unknown.
   */
  update(renderedMs: number, fraction: number | null): void {
    this.#beganAt ??= performance.now();
    if (performance.now() < this.#due || renderedMs < 1000) return;
    this.#due = performance.now() + (this.#interactive ? REDRAW_MS : PLAIN_MS);
    const leftMs = fraction ? (performance.now() - this.#beganAt) * (1 / fraction - 1) : 0;
    const text = `Rendered ${formatTime(renderedMs)}` +
      (leftMs >= 1000 ? `, about ${formatTime(leftMs)} to go` : "") +
      (fraction === null ? "" : ` (${Math.floor(100 * Math.min(1, fraction))}%)`);
    if (!this.#interactive) return writeStatus(text + "\n");
    const width = Math.min(40, this.columns - text.length - 2);
    this.draw([fraction === null ? text : `${progressBar(fraction, width)} ${text}`]);
  }
}

import { writeStatus } from "../terminal/print.ts";
import { isInteractive, Screen } from "../terminal/screen.ts";
import { levelMeter, styled } from "../terminal/style.ts";
import { formatTime } from "../terminal/time.ts";

const REDRAW_MS = 80;
const MAX_METER_WIDTH = 40;

/** Shows how long a recording has run, and how loud it is. */
export class RecordView extends Screen {
  readonly #interactive = isInteractive();
  #due = 0;
  #peak = 0;

  constructor(readonly durationMs: number | undefined) {
    super();
  }

  update(recordedMs: number, samples: Float32Array): void {
    if (!this.#interactive) return void (recordedMs === 0 && writeStatus("Recording\n"));
    for (const sample of samples) this.#peak = Math.max(this.#peak, Math.abs(sample));
    if (performance.now() < this.#due) return;
    this.#due = performance.now() + REDRAW_MS;
    const time = formatTime(recordedMs) +
      (this.durationMs ? ` of ${formatTime(this.durationMs)}` : "");
    const level = (this.#peak > 1e-5 ? `${Math.round(20 * Math.log10(this.#peak))} dB` : "silent")
      .padStart(7);
    const width = Math.min(MAX_METER_WIDTH, this.columns - time.length - 23);
    this.draw([
      `${styled("cyan", "Recording")}  ${time}  ${levelMeter(this.#peak, width)} ${level}`,
      styled("dim", "Ctrl-C stop"),
    ]);
    this.#peak = 0;
  }
}

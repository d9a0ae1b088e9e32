import stringWidth from "npm:string-width@^9.0.0";
import { JobQueue } from "../../src/support/job_queue.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { messageOf } from "../../src/api/error.ts";
import { printable } from "../../src/support/text.ts";
import { INTERRUPTED } from "../terminal/interruption.ts";
import { Keyboard } from "../terminal/keyboard.ts";
import { fit } from "../terminal/player_view.ts";
import { Screen } from "../terminal/screen.ts";
import { levelMeter, progressBar, styled } from "../terminal/style.ts";
import { formatTime } from "../terminal/time.ts";

const REDRAW_MS = 150;
const VOLUME_STEP = 0.05;
const WIDEST = 72;
/** The list of layers scrolls when it has more rows than this. */
const MAX_ROWS = 8;

/** The live view of a mix, and its keys. */
export class MixView implements Disposable {
  readonly screen = new Screen();
  /** Resolves with an exit status when a key asks to quit. */
  readonly quit: Promise<number>;
  readonly #quit = Promise.withResolvers<number>();
  readonly #keyboard = Deno.stdin.isTerminal() ? new Keyboard((key) => this.#press(key)) : null;
  readonly #timer = setInterval(() => void this.#redraw().catch(() => {}), REDRAW_MS);
  readonly #began = Date.now();
  #chosen = 0;
  readonly #keys = new JobQueue();

  constructor(readonly mixer: Mixer) {
    this.quit = this.#quit.promise;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.screen[Symbol.dispose]();
    this.#keyboard?.[Symbol.dispose]();
  }

  async #redraw(): Promise<void> {
    const { left, right } = await this.mixer.engine.get_levels();
    const { layers, timer, paused } = this.mixer.state;
    const width = Math.min(WIDEST, this.screen.columns - 1);
    const names = layers.map(({ soundId }) => fit(printable(soundId), width / 3 | 0));
    const nameWidth = Math.max(...names.map((name) => stringWidth(name)));
    const rows = layers.map(({ volume }, i) => {
      const name = names[i]! + " ".repeat(nameWidth - stringWidth(names[i]!));
      const label = this.#keyboard && i === this.#chosen
        ? styled("bold", `› ${name}`)
        : `  ${name}`;
      return `${label} ${progressBar(volume, width - nameWidth - 8)} ${
        String(Math.round(100 * volume)).padStart(3)
      }%`;
    });
    const time = timer
      ? `${formatTime(timer.remainingMs + 999)} left`
      : formatTime(Date.now() - this.#began);
    const first = Math.max(0, this.#chosen - MAX_ROWS + 1);
    const meter = (width - 6) >> 1;
    this.screen.draw([
      `${styled("cyan", paused ? "Paused" : "Mixing")}  ${time}`,
      ...rows.slice(first, first + MAX_ROWS),
      `L ${levelMeter(left, meter)}  R ${levelMeter(right, meter)}`,
      ...this.#keyboard ? [styled("dim", "↑↓ layer  ←→ volume  space pause  q quit")] : [],
    ]);
  }

  #press(key: string): void {
    if (key === "q" || key === "interrupt") {
      return this.#quit.resolve(key === "q" ? 0 : INTERRUPTED);
    }
    this.#keys.run(() => this.#obey(key)).catch((error) => this.screen.say(messageOf(error)));
  }

  async #obey(key: string): Promise<void> {
    const { layers, paused } = this.mixer.state;
    const step = key === "down" || key === "right" ? 1 : key === "up" || key === "left" ? -1 : 0;
    const moved = key === "up" || key === "down" ? step : 0;
    const layer =
      layers[this.#chosen = Math.max(0, Math.min(layers.length - 1, this.#chosen + moved))];
    if (key === "space") await (paused ? this.mixer.resume() : this.mixer.pause());
    if (!layer || !step || moved) return;
    const volume = Math.max(
      0,
      Math.min(1, Math.round(100 * (layer.volume + step * VOLUME_STEP)) / 100),
    );
    await this.mixer.adjust(layer.playbackId, { volume });
  }
}

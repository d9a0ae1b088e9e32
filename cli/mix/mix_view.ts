import stringWidth from "npm:string-width@^9.0.0";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { printable } from "../../src/support/text.ts";
import { fit } from "../terminal/player_view.ts";
import { levelMeter, progressBar, styled } from "../terminal/style.ts";
import { formatTime } from "../terminal/time.ts";
import { KeyedScreen, stepVolume } from "../terminal/keyed_screen.ts";

const REDRAW_MS = 150;
const MAX_WIDTH = 72;
/** The list of layers scrolls when it has more rows than this. */
const MAX_ROWS = 8;

/** The live view of a mix, and its keys. */
export class MixView extends KeyedScreen {
  readonly #began = Date.now();
  #chosen = 0;

  constructor(readonly mixer: Mixer) {
    super(REDRAW_MS);
  }

  protected async redraw(): Promise<void> {
    const { left, right } = await this.mixer.engine.get_levels();
    const { layers, timer, paused } = this.mixer.state;
    const width = Math.min(MAX_WIDTH, this.columns - 1);
    const names = layers.map(({ soundId }) => fit(printable(soundId), width / 3 | 0));
    const nameWidth = Math.max(...names.map((name) => stringWidth(name)));
    const rows = layers.map(({ volume }, i) => {
      const name = names[i]! + " ".repeat(nameWidth - stringWidth(names[i]!));
      const label = this.keyboard && i === this.#chosen ? styled("bold", `› ${name}`) : `  ${name}`;
      return `${label} ${progressBar(volume, width - nameWidth - 8)} ${
        String(Math.round(100 * volume)).padStart(3)
      }%`;
    });
    const time = timer
      ? `${formatTime(timer.remainingMs + 999)} left`
      : formatTime(Date.now() - this.#began);
    const first = Math.max(0, this.#chosen - MAX_ROWS + 1);
    const meter = (width - 6) >> 1;
    this.draw([
      `${styled("cyan", paused ? "Paused" : "Mixing")}  ${time}`,
      ...rows.slice(first, first + MAX_ROWS),
      `L ${levelMeter(left, meter)}  R ${levelMeter(right, meter)}`,
      ...this.keyboard ? [styled("dim", "↑↓ layer  ←→ volume  space pause  q quit")] : [],
    ]);
  }

  protected async obey(key: string): Promise<void> {
    const { layers, paused } = this.mixer.state;
    const move = key === "down" ? 1 : key === "up" ? -1 : 0;
    this.#chosen = Math.max(0, Math.min(layers.length - 1, this.#chosen + move));
    const layer = layers[this.#chosen];
    if (key === "space") await (paused ? this.mixer.resume() : this.mixer.pause());
    if (!layer || (key !== "left" && key !== "right")) return;
    await this.mixer.adjust(layer.playbackId, {
      volume: stepVolume(layer.volume, key === "right"),
    });
  }
}

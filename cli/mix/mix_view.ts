import stringWidth from "npm:string-width@^9.0.0";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { printable } from "../../src/support/text.ts";
import { KeyedScreen } from "../terminal/keyed_screen.ts";
import { fit } from "../terminal/player_view.ts";
import { Prompt, type Question } from "../terminal/prompt.ts";
import { levelMeter, progressBar, styled } from "../terminal/style.ts";
import { formatTime } from "../terminal/time.ts";
import { MixEditor } from "./mix_editor.ts";

const REDRAW_MS = 150;
const MAX_WIDTH = 72;
/** The list of layers scrolls when it has more rows than this. */
const MAX_ROWS = 8;
const FADE_OUT_MS = 600;
const KEYS = [
  "↑↓ layer  ←→ volume  m mute  x remove  space pause",
  "a add  s save  t timer  q quit",
];

/** The live view of a mix, and its keys. */
export class MixView extends KeyedScreen {
  /** Whether the mix is empty because its user has yet to choose, and not because it is over. */
  staysOpen: boolean;
  readonly #editor: MixEditor;
  readonly #began = Date.now();
  #chosen = 0;
  #prompt: Prompt | null = null;

  constructor(readonly mixer: Mixer, beginsEmpty: boolean) {
    super(REDRAW_MS);
    this.#editor = new MixEditor(mixer, (message) => this.say(message));
    this.#editor.readLists().catch((error) => this.report(error));
    this.staysOpen = beginsEmpty;
    if (beginsEmpty) this.#ask(this.#editor.questions.a!);
  }

  protected async redraw(): Promise<void> {
    const { left, right } = await this.mixer.engine.get_levels();
    const width = Math.min(MAX_WIDTH, this.columns - 1);
    if (this.#prompt) return this.draw(this.#prompt.lines(width));
    const { layers, media, timer, paused } = this.mixer.state;
    const time = timer
      ? `${formatTime(timer.remainingMs + 999)} left`
      : formatTime(Date.now() - this.#began);
    const status = paused ? "Paused" : layers.length > 0 || media ? "Mixing" : "Silent";
    const meter = (width - 6) >> 1;
    this.draw([
      `${styled("cyan", status)}  ${time}`,
      ...this.#layerRows(width),
      ...media
        ? [`♪ ${fit(printable(media.title), width - 12)}  ${formatTime(media.positionMs)}`]
        : [],
      `L ${levelMeter(left, meter)}  R ${levelMeter(right, meter)}`,
      ...this.keyboard ? KEYS.map((line) => styled("dim", line)) : [],
    ]);
  }

  protected override takesAsText(key: string): boolean {
    const question = this.#editor.questions[key.toLowerCase()];
    if (this.#prompt) this.#prompt.take(key);
    else if (question) this.#ask(question);
    else return false;
    this.redraw().catch(() => {});
    return true;
  }

  protected async obey(key: string): Promise<void> {
    const { mixer } = this, { layers, media, paused } = mixer.state;
    const move = key === "down" ? 1 : key === "up" ? -1 : 0;
    this.#chosen = Math.max(0, Math.min(layers.length - 1, this.#chosen + move));
    const layer = layers[this.#chosen];
    if (key === "space") await (paused ? mixer.resume() : mixer.pause());
    if (media && (key === "n" || key === "b")) {
      await (key === "n" ? mixer.next() : mixer.previous());
    }
    if (!layer) return;
    if (key === "left" || key === "right") await this.#editor.step(layer, key === "right");
    if (key === "m") await this.#editor.toggleMute(layer);
    if (key !== "x") return;
    this.staysOpen = layers.length === 1 && !media;
    this.#chosen = Math.max(0, Math.min(this.#chosen, layers.length - 2));
    await mixer.remove(layer.playbackId, FADE_OUT_MS);
  }

  #layerRows(width: number): string[] {
    const { layers } = this.mixer.state, first = Math.max(0, this.#chosen - MAX_ROWS + 1);
    const names = layers.map(({ soundId }) => fit(printable(soundId), width / 3 | 0));
    const nameWidth = Math.max(...names.map((name) => stringWidth(name)));
    return layers.map((layer, i) => {
      const name = names[i]! + " ".repeat(nameWidth - stringWidth(names[i]!));
      const label = this.keyboard && i === this.#chosen ? styled("bold", `› ${name}`) : `  ${name}`;
      const level = this.#editor.isMuted(layer) ? "mute" : `${Math.round(100 * layer.volume)}%`;
      return `${label} ${progressBar(layer.volume, width - nameWidth - 8)} ${level.padStart(4)}`;
    }).slice(first, first + MAX_ROWS);
  }

  #ask(question: Question): void {
    this.#prompt = new Prompt(question, (action) => {
      this.#prompt = null;
      this.inTurn(async () => {
        await action?.();
        const { layers, media } = this.mixer.state;
        if (layers.length > 0 || media) this.staysOpen = false;
      });
    });
  }
}

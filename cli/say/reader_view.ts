import { printable } from "../../src/support/text.ts";
import { KeyedScreen } from "../terminal/keyed_screen.ts";
import { fit } from "../terminal/player_view.ts";
import { progressBar, styled } from "../terminal/style.ts";
import type { Chapter } from "./documents/types.ts";
import type { Reader } from "./reader.ts";

const REDRAW_MS = 100;
const MAX_WIDTH = 80;
const SENTENCE_LINES = 4;

/** Breaks a text at its spaces into a fixed number of lines, so that the screen keeps its height. */
function wrapped(text: string, width: number): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${Math.max(0, width - 1)}}(?= |$)|\\S+`, "gu")) ?? [];
  return Array.from(
    { length: SENTENCE_LINES },
    (_, i) => fit(i < SENTENCE_LINES - 1 ? lines[i] ?? "" : lines.slice(i).join(" "), width),
  );
}

/** Shows the sentence that is being read and how far the reading has got, and takes its keys. */
export class ReaderView extends KeyedScreen {
  /** Lines that take the place of the sentence until there is one, as during a download. */
  notice: string[] = [];

  constructor(readonly reader: Reader, readonly chapters: Chapter[], takesKeys: boolean) {
    super(REDRAW_MS, takesKeys);
  }

  protected redraw(): Promise<void> {
    const { sentence, position, isPaused, script: { length } } = this.reader;
    const width = Math.min(MAX_WIDTH, this.columns - 1);
    const chapter = this.chapters.findLast(({ offset }) => offset <= position)?.title ?? "";
    const share = length ? position / length : null;
    this.draw([
      `${styled("cyan", isPaused ? "Paused" : "Reading")}  ${fit(printable(chapter), width - 9)}`,
      ...sentence ? wrapped(printable(sentence.text), width) : this.notice,
      ...share === null ? [] : [`${progressBar(share, width - 5)} ${Math.floor(100 * share)}%`],
      ...this.keyboard ? [styled("dim", "space pause  → next sentence  ← back  q quit")] : [],
    ]);
    return Promise.resolve();
  }

  protected async obey(key: string): Promise<void> {
    if (key === "space") this.reader.togglePause();
    else if (key === "right" || key === "n") await this.reader.next();
    else if (key === "left" || key === "b") await this.reader.previous();
  }
}

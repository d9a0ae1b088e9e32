import { printable } from "../../src/support/text.ts";
import { fit } from "./player_view.ts";
import { styled } from "./style.ts";

const MAX_CHARACTERS = 200;
const MAX_ROWS = 6;

export interface Choice {
  label: string;
  note: string;
  choose(): Promise<unknown>;
}

/** A question, whose answer is either the text itself or one of the choices that the text finds. */
export type Question =
  | { label: string; answer(text: string): Promise<unknown> }
  | { label: string; choices(text: string): Choice[] };

/** A line of text that is being typed on a live screen. */
export class Prompt {
  #text = "";
  #chosen = 0;

  /** `close` gets what the answer asks for, or nothing if the question was called off. */
  constructor(
    readonly question: Question,
    readonly close: (action?: () => Promise<unknown>) => void,
  ) {}

  take(key: string): void {
    const { question } = this, text = this.#text.trim(), choices = this.#choices;
    if (key === "escape") return this.close();
    if (key === "enter") {
      if ("answer" in question) this.close(text ? () => question.answer(text) : undefined);
      else if (choices[this.#chosen]) this.close(choices[this.#chosen]!.choose);
    } else if (key === "up" || key === "down") {
      const moved = this.#chosen + (key === "up" ? -1 : 1);
      this.#chosen = Math.max(0, Math.min(choices.length - 1, moved));
    } else if (key === "backspace") this.#setText([...this.#text].slice(0, -1).join(""));
    else if (key === "space") this.#setText(this.#text + " ");
    else if (key.length === 1 && !/\p{Cc}/u.test(key)) this.#setText(this.#text + key);
  }

  lines(width: number): string[] {
    const choices = this.#choices, first = Math.max(0, this.#chosen - MAX_ROWS + 1);
    const rows = choices.slice(first, first + MAX_ROWS).map(({ label, note }, i) => {
      const name = fit(printable(label), width - note.length - 4);
      const row = first + i === this.#chosen ? styled("bold", `› ${name}`) : `  ${name}`;
      return `${row}  ${styled("dim", note)}`;
    });
    const isList = "choices" in this.question;
    return [
      `${styled("cyan", this.question.label)} ${this.#text}▏`,
      ...isList && rows.length === 0 ? ["  Nothing matches."] : rows,
      styled("dim", `${isList ? "type to search  ↑↓ choose  " : ""}enter accept  esc cancel`),
    ];
  }

  get #choices(): Choice[] {
    return "choices" in this.question ? this.question.choices(this.#text.trim()) : [];
  }

  #setText(text: string): void {
    this.#text = text.slice(0, MAX_CHARACTERS);
    this.#chosen = 0;
  }
}

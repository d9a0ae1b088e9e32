import { signal } from "@preact/signals";

/** How long a notice that reports no problem stays. */
const SHOWN_MS = 8000;

export interface Notice {
  text: string;
  /** The kind "unreachable" is an error that ends as soon as the server answers again. */
  kind: "done" | "undoable" | "lasting" | "error" | "unreachable";
}

export const notice = signal<Notice | null>(null);

export function inform(text: string, kind: Notice["kind"] = "done"): void {
  const shown = notice.value = { text, kind };
  if (kind !== "done" && kind !== "undoable") return;
  setTimeout(() => notice.value === shown && (notice.value = null), SHOWN_MS);
}

export function withdraw(...kinds: Notice["kind"][]): void {
  if (notice.value && kinds.includes(notice.value.kind)) notice.value = null;
}

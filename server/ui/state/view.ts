import { computed, signal } from "@preact/signals";

export type View = "mix" | "sounds" | "media" | "wake" | "speak";

const narrow = matchMedia("(max-width: 860px)");
/** On a phone the mix is a view of its own. On a wider screen it lies beside the others. */
export const isPhone = signal(narrow.matches);
narrow.onchange = () => isPhone.value = narrow.matches;

/** The view is kept in the history, so that a reload and the Back button work as usual. */
const chosen = signal<View | null>(history.state);
addEventListener("popstate", ({ state }) => chosen.value = state ?? chosen.value);

export const view = computed(() =>
  chosen.value === "mix" && !isPhone.value ? "sounds" : chosen.value
);

export function show(next: View): void {
  if (next !== chosen.value) history.pushState(chosen.value = next, "");
  scrollTo(0, 0);
}

export function showFirst(first: View): void {
  if (chosen.value === null) history.replaceState(chosen.value = first, "");
}

import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { VNode } from "preact";
import { IconButton, Switch } from "./controls.tsx";
import { surpriseMe } from "./library.tsx";
import { mix, send, sendMove, togglePlaying } from "./store.ts";

const VOLUME_STEP = 0.05;

/**
 * Shortcuts can be switched off, since single keys get in the way of speech input and some screen
 * readers.
 */
const enabled = signal(localStorage.getItem("shortcuts") !== "off");

function setEnabled(on: boolean): void {
  enabled.value = on;
  localStorage.setItem("shortcuts", on ? "on" : "off");
}

const focus = (selector: string) => (): void =>
  document.querySelector<HTMLElement>(selector)?.focus();
const dialog = (): HTMLDialogElement => document.querySelector("dialog")!;
export const showShortcuts = (): void => dialog().showModal();

function stepVolume(by: number): void {
  const level = Math.round(100 * Math.max(0, Math.min(1, mix.value.masterVolume + by))) / 100;
  // The local state changes at once, since the next press may come before the server's response.
  mix.value = { ...mix.value, masterVolume: level };
  void sendMove("master", "volume/master", { level });
}

const SHORTCUTS: [keys: string, shown: string, does: string, run: (key: string) => unknown][] = [
  [" k", "Space or K", "Play or pause", togglePlaying],
  ["s", "S", "Stop all", () => send("stop-all")],
  ["+=", "+", "Louder", () => stepVolume(VOLUME_STEP)],
  ["-", "−", "Quieter", () => stepVolume(-VOLUME_STEP)],
  [
    "12345678",
    "1 to 8",
    "Go to that layer's volume",
    (key) => focus(`.strip:nth-child(${key}) input`)(),
  ],
  ["r", "R", "Surprise me", surpriseMe],
  ["/", "/", "Search", focus(".search input")],
  ["t", "T", "Set the sleep timer", focus("#timer")],
  ["n", "N", "Name and save this mix", focus("#preset-name")],
  ["?", "?", "Show this list", showShortcuts],
];

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    const target = event.target as HTMLElement, key = event.key.toLowerCase();
    if (key === "escape" && target.matches("input")) return target.blur();
    if (
      !enabled.value || dialog().open || event.ctrlKey || event.metaKey || event.altKey ||
      key.length > 1
    ) return;
    const typing = target.matches("select, input:not([type=range], [type=checkbox], [type=file])");
    // Space presses whatever has the focus.
    if (typing || key === " " && target.matches("button, summary, input:not([type=range])")) return;
    const run = SHORTCUTS.find(([keys]) => keys.includes(key))?.[3];
    if (!run) return;
    event.preventDefault();
    if (!event.repeat || "+=-".includes(key)) run(key);
  });
}

export function ShortcutList(): VNode {
  return (
    <dialog aria-label="Keyboard shortcuts">
      <h2>
        Keyboard shortcuts<IconButton icon={X} label="Close" onClick={() => dialog().close()} />
      </h2>
      <dl>
        {SHORTCUTS.map(([, shown, does]) => (
          <div key={shown}>
            <dt>
              <kbd>{shown}</kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
      <label>
        <Switch on={enabled.value} onFlip={setEnabled} />
        Use these shortcuts
      </label>
    </dialog>
  );
}

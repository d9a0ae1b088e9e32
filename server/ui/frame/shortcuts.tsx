import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { VNode } from "preact";
import { IconButton } from "../controls/buttons.tsx";
import { Switch } from "../controls/fields.tsx";
import { surpriseMe } from "../sounds/library.tsx";
import { masterVolume, stopAll, togglePlaying } from "../state/actions.ts";
import { undo } from "../state/undo.ts";
import { isPhone, show, type View } from "../state/view.ts";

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

function focus(home: View, selector: string): void {
  if (home !== "mix" || isPhone.value) show(home);
  // The view is rendered in a microtask that is already queued.
  queueMicrotask(() => document.querySelector<HTMLElement>(selector)?.focus());
}

const dialog = (): HTMLDialogElement => document.querySelector("dialog")!;
export const showShortcuts = (): void => dialog().showModal();

function stepVolume(by: number): void {
  const { value, onMove } = masterVolume();
  onMove(Math.round(100 * Math.max(0, Math.min(1, value + by))) / 100);
}

const SHORTCUTS: [keys: string, shown: string, does: string, run: (key: string) => unknown][] = [
  [" k", "Space or K", "Play or pause", togglePlaying],
  ["s", "S", "Stop all", stopAll],
  ["u", "U or Ctrl+Z", "Undo", undo],
  ["+=", "+", "Louder", () => stepVolume(VOLUME_STEP)],
  ["-", "−", "Quieter", () => stepVolume(-VOLUME_STEP)],
  [
    "12345678",
    "1 to 8",
    "Go to that layer's volume",
    (key) => focus("mix", `.strip:nth-child(${key}) .level input`),
  ],
  ["r", "R", "Surprise me", surpriseMe],
  ["/", "/", "Search", () => focus("sounds", "#search")],
  ["t", "T", "Set the sleep timer", () => focus("mix", "#timer")],
  ["n", "N", "Name and save this mix", () => focus("mix", "#preset-name")],
  ["?", "?", "Show this list", showShortcuts],
];

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    const target = event.target as HTMLElement, isCommand = event.ctrlKey || event.metaKey;
    // A browser's autofill sends events that have no key.
    const pressed = event.key?.toLowerCase() ?? "none";
    const isUndo = isCommand && !event.shiftKey && pressed === "z", key = isUndo ? "u" : pressed;
    if (key === "escape" && target.matches("input")) return target.blur();
    if (
      !isUndo && (!enabled.value || isCommand) || dialog().open || event.altKey || key.length > 1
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
      <div class="heading">
        <h2>Keyboard shortcuts</h2>
        <IconButton icon={X} label="Close" onClick={() => dialog().close()} />
      </div>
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
      <label class="check">
        <Switch on={enabled.value} onFlip={setEnabled} />
        Use these shortcuts
      </label>
    </dialog>
  );
}

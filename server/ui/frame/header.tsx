import { effect, signal } from "@preact/signals";
import { Headphones, Keyboard, Moon, Sun, Undo2 } from "lucide-preact";
import type { VNode } from "preact";
import { Chip, IconButton } from "../controls/buttons.tsx";
import { listening, setListening, stalled } from "../state/listening.ts";
import { steps, undo } from "../state/undo.ts";
import { isPhone } from "../state/view.ts";
import { showShortcuts } from "./shortcuts.tsx";
import { Tabs } from "./tabs.tsx";

const theme = signal(localStorage.getItem("theme") ?? "dark");

effect(() => {
  const root = document.documentElement;
  root.dataset.theme = theme.value;
  document.querySelector<HTMLMetaElement>("meta[name=theme-color]")!.content = getComputedStyle(
    root,
  ).getPropertyValue("--ground");
});

export function Header(): VNode {
  const other = theme.value === "dark" ? "light" : "dark", newest = steps.value.at(-1);
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" width="32" height="32" />Sonal
      </h1>
      {!isPhone.value && <Tabs />}
      <div class="tools">
        <Chip
          aria-label="Listen in this browser"
          title="Listen in this browser"
          aria-pressed={listening.value}
          aria-busy={stalled.value}
          onClick={() => setListening(!listening.value)}
        >
          <Headphones size={16} aria-hidden="true" />Listen
        </Chip>
        <IconButton
          icon={Undo2}
          label={newest ? `Undo: ${newest.text}` : "Nothing to undo"}
          disabled={!newest}
          onClick={undo}
        />
        {!isPhone.value && (
          <IconButton icon={Keyboard} label="Keyboard shortcuts" onClick={showShortcuts} />
        )}
        <IconButton
          icon={other === "dark" ? Moon : Sun}
          label={`Use the ${other} theme`}
          onClick={() => localStorage.setItem("theme", theme.value = other)}
        />
      </div>
    </header>
  );
}

import {
  AlarmClock,
  LayoutGrid,
  type LucideIcon,
  MessageCircle,
  RadioTower,
  SlidersVertical,
} from "lucide-preact";
import type { VNode } from "preact";
import { Button } from "../controls/buttons.tsx";
import { mix } from "../state/store.ts";
import { isPhone, show, type View, view } from "../state/view.ts";

const TABS: [View, string, LucideIcon][] = [
  ["mix", "Mix", SlidersVertical],
  ["sounds", "Sounds", LayoutGrid],
  ["media", "Media", RadioTower],
  ["wake", "Wake up", AlarmClock],
  ["speak", "Speak", MessageCircle],
];

export function Tabs(): VNode {
  const { layers, media, others, announcements } = mix.value;
  const counts: Partial<Record<View, number>> = {
    mix: layers.length + others.length + (media ? 1 : 0),
    speak: announcements.length,
  };
  return (
    <nav aria-label="Views">
      {TABS.slice(isPhone.value ? 0 : 1).map(([name, label, Icon]) => (
        <Button
          key={name}
          aria-current={view.value === name && "page"}
          onClick={() => show(name)}
        >
          <Icon size={18} aria-hidden="true" />
          {label}
          {!!counts[name] && <span class="count" aria-hidden="true">{counts[name]}</span>}
        </Button>
      ))}
    </nav>
  );
}

import type { LayerSettings } from "../../../src/ambient/types.ts";

/**
 * Each setting lists choices for three roles: a steady bed, a sound that moves, and a small detail.
 */
const SETTINGS = [
  [
    "rain-on-roof rain-on-window",
    "fireplace distant-thunder cold-wind",
    "cat-purr clock wind-chimes",
  ],
  ["rain-on-tent rain-in-forest", "forest-stream distant-thunder mountain-wind", "frogs owl"],
  [
    "ocean distant-shore rocky-coast",
    "gentle-wind warm-breeze campfire",
    "wind-chimes airy-pad drizzle",
  ],
  ["brook forest-stream river", "warm-breeze gentle-wind drizzle", "birds wind-chimes"],
  ["campfire bay", "night-field summer-night still-night", "owl frogs"],
  ["train airplane highway", "rain-on-window light-rain", "dark-brown warm-drone"],
  ["deep-drone warm-drone deep-pad", "cave-drips brook distant-shore", "singing-bowl bell shimmer"],
];
const VOLUMES = [0.6, 0.35, 0.18];

/** Picks a random mix of sounds that belong together, avoiding any bed that is playing. */
export function surpriseMix(
  playing: string[],
  random: () => number = Math.random,
): LayerSettings[] {
  const pick = <Item>(items: Item[]): Item => items[Math.floor(random() * items.length)]!;
  const fresh = SETTINGS.filter(([beds]) => !beds!.split(" ").some((id) => playing.includes(id)));
  return pick(fresh.length > 0 ? fresh : SETTINGS).map((choices, role) => ({
    soundId: pick(choices.split(" ")),
    volume: Math.round(100 * VOLUMES[role]! * (0.85 + 0.3 * random())) / 100,
    ...role === 1 && { swell: 0.4 },
  }));
}

import type { Preset } from "../types.ts";

function starter(
  name: string,
  ...layers: [soundId: string, volume: number, swell?: number][]
): Preset {
  return {
    id: `starter:${name.toLowerCase().replaceAll(" ", "-")}`,
    name,
    layers: layers.map(([soundId, volume, swell]) => ({ soundId, volume, ...swell && { swell } })),
  };
}

/**
 * The built-in starter mixes. They are not in the user's list of presets, and cannot be deleted.
 */
export const STARTERS: readonly Preset[] = [
  starter("Rainy Cabin", ["rain-on-roof", 0.7, 0.3], ["fireplace", 0.5], ["distant-thunder", 0.4]),
  starter("Deep Sleep", ["dark-brown", 0.7], ["distant-shore", 0.5], ["light-rain", 0.2, 0.5]),
  starter("Seaside", ["ocean", 0.8], ["gentle-wind", 0.35, 0.5], ["bay", 0.3, 0.4]),
  starter("Forest Camp", ["campfire", 0.7], ["night-field", 0.35, 0.4], ["brook", 0.25]),
  starter("Focus", ["brown-noise", 0.6], ["heavy-rain", 0.35, 0.3], ["warm-drone", 0.15, 0.5]),
  starter("Temple", ["singing-bowl", 0.7], ["forest-stream", 0.35], ["deep-drone", 0.25, 0.5]),
  starter("Morning Woods", ["birds", 0.6], ["forest-stream", 0.35], ["warm-breeze", 0.25, 0.4]),
  starter("Night Train", ["train", 0.7], ["rain-on-window", 0.4, 0.3]),
  starter("Study", ["rain-on-window", 0.55], ["cat-purr", 0.35], ["clock", 0.15]),
  starter("Pond", ["frogs", 0.4, 0.4], ["summer-night", 0.35], ["owl", 0.25]),
];

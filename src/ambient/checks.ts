import { z } from "npm:zod@^4.6.7";
import { LIMITS } from "../api/limits.ts";
import { between, level, milliseconds, text } from "../api/schemas.ts";
import type { LayerSettings, MediaSettings } from "./types.ts";

export const tone = between(-1, 1);

export const layerOptions = z.strictObject({
  volume: level,
  swell: level,
  tone,
  fadeMs: milliseconds,
}, {
  error: "an object",
}).partial();

const layer = z.object({
  soundId: text,
  volume: level,
  swell: level.optional(),
  tone: tone.optional(),
}, { error: "an object" });

/** Layers to load or to save. No mixer can play more than the engine has playbacks. */
export const layerList: z.ZodType<LayerSettings[]> = z.array(layer, {
  error: `an array of up to ${LIMITS.playbacks} layers`,
}).max(LIMITS.playbacks);

/** Layers from a file, which opens whole however many it has. */
export const storedLayers: z.ZodType<LayerSettings[]> = z.array(layer, {
  error: "an array of layers",
});

export const mediaSource = z.string({
  error: `a path, a URL or a station's name of up to ${LIMITS.source_characters} characters`,
}).min(1).max(LIMITS.source_characters);

export const mediaSpeed = between(0.25, 4);

export const mediaSettings: z.ZodType<MediaSettings> = z.object({
  volume: level,
  speed: mediaSpeed,
  shuffle: z.boolean({ error: "true or false" }),
}, { error: "an object" }).partial();

export const trackIndex = z.int({ error: "a whole number from 0" }).min(0);

export const timerLength = between(1, 2 ** 31 - 1, " of milliseconds");

export const presetName = z.string({ error: `a name of 1 to ${LIMITS.name_characters} characters` })
  .trim().min(1).max(LIMITS.name_characters);

import { z } from "npm:zod@^4.6.7";
import { LIMITS } from "../api/limits.ts";
import { between, level, milliseconds, text } from "../api/schemas.ts";
import type { LayerSettings } from "./types.ts";

export const tone = between(-1, 1);

export const layerOptions = z.strictObject({
  volume: level,
  swell: level,
  tone,
  fadeMs: milliseconds,
}, {
  error: "an object",
}).partial();

export const layerList: z.ZodType<LayerSettings[]> = z.array(
  z.object({ soundId: text, volume: level, swell: level.optional(), tone: tone.optional() }, {
    error: "an object",
  }),
  { error: "an array of layers" },
);

export const timerLength = between(1, 2 ** 31 - 1, " of milliseconds");

export const presetName = z.string({ error: `a name of 1 to ${LIMITS.name_characters} characters` })
  .trim().min(1).max(LIMITS.name_characters);

import { z } from "npm:zod@^4.6.7";
import { EFFECT_SETTINGS, isOptional, type Setting } from "./chain.ts";
import { LIMITS } from "./limits.ts";

const SOUND = "a path, a URL or a loaded sound";

/** Whether a value is a `Sound`, or the source by which a backend knows one. */
function isLoadedSound(value: unknown): boolean {
  const { play, kind, sound_id } = Object(value);
  return typeof play === "function" || (kind === "loaded" && typeof sound_id === "string");
}

const REFERENCES = {
  // JSON can carry only the string, so that is what the schemas of REST and MCP show.
  sound: z.unknown().refine(
    (sound) =>
      typeof sound === "string" ? sound !== "" : sound instanceof URL || isLoadedSound(sound),
    SOUND,
  ).overwrite((sound) => sound instanceof URL ? sound.href : sound).nonoptional(SOUND)
    .meta({ type: "string" }),
  bus: z.preprocess(
    (bus) => typeof bus === "object" && bus !== null && "name" in bus ? bus.name : bus,
    z.string({ error: "a bus or its name" }).min(1),
  ),
};

function schemaOf(setting: Setting): z.ZodType {
  if ("refersTo" in setting) return REFERENCES[setting.refersTo];
  if ("choices" in setting) {
    const { choices } = setting;
    return z.enum(choices, { error: `one of ${choices.map((word) => `"${word}"`).join(", ")}` });
  }
  const { min, max } = setting;
  return z.number({ error: `a number from ${min} to ${max}` }).min(min).max(max);
}

const builtIn = Object.entries(EFFECT_SETTINGS).map(([type, settings]) =>
  z.strictObject({
    type: z.literal(type),
    ...Object.fromEntries(
      Object.entries<Setting>(settings).map((
        [name, setting],
      ) => [name, isOptional(setting) ? schemaOf(setting).optional() : schemaOf(setting)]),
    ),
  })
);

function canBeCopied(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

const PLAIN_DATA = "an object of plain data, with finite numbers";
const plainData = z.record(z.string(), z.unknown(), { error: PLAIN_DATA }).refine(
  (data) =>
    canBeCopied(data) &&
    Object.values(data).every((value) => typeof value !== "number" || Number.isFinite(value)),
  { error: PLAIN_DATA, abort: true },
).overwrite((data) => structuredClone(data));

const WHOLE_URL = "a whole URL, as import.meta.resolve gives";
const module = z.strictObject({
  type: z.literal("module"),
  url: z.preprocess(
    (url) => url instanceof URL ? url.href : url,
    z.string({ error: WHOLE_URL }).regex(/^[a-z]{2,}:/i),
  ),
  params: plainData.optional(),
});

const TYPES = [...Object.keys(EFFECT_SETTINGS), "module"].map((type) => `"${type}"`).join(", ");

export const chain = z.array(
  z.discriminatedUnion("type", [module, ...builtIn], {
    error: (issue) =>
      issue.code === "invalid_union"
        ? `one of ${TYPES}`
        : 'an effect such as { type: "low_pass", hz: 800 }',
  }),
  { error: `an array of up to ${LIMITS.chain_effects} effects` },
).max(LIMITS.chain_effects);

/** Which fields fit depends on the effect, which only the backend knows. */
export const effectChanges = plainData;

export const effectIndex = z.number({ error: "a whole number from 0" }).int().min(0);

const SIZES = `a power of two from 32 to ${LIMITS.spectrum_size}`;
export const spectrumSize = z.number({ error: SIZES }).int().min(32).max(LIMITS.spectrum_size)
  .refine((size) => Number.isInteger(Math.log2(size)), SIZES);

// Every conversation pays for the list of tools, so it says less than the OpenAPI document does.
// Arguments are still checked in full, and a wrong one is answered with what it must be.
import type { z } from "npm:zod@^4.6.7";
import { EFFECT_SETTINGS, isOptional, type Setting } from "../../src/api/chain.ts";
import { FIELD_NOTES } from "../field_notes.ts";
import { inputSchema, type ObjectSchema, outputSchema } from "../json_schema.ts";

type Node = z.core.JSONSchema.BaseSchema;

/** A limit beyond this only keeps arithmetic safe, and tells a model nothing. */
const MAX_LIMIT = 20_000;
/** Their names say it all. */
const PLAIN = [
  "playback_id",
  "source",
  "position_ms",
  "fade_ms",
  "ramp_ms",
  "fade_in_ms",
  "fade_out_ms",
  "level",
  "start_ms",
  "delay_start_ms",
  "loop_crossfade_ms",
  "end_fade_ms",
  "seed",
  "speed",
  "target_playback_id",
  "initial_volume",
  "target",
  "lease_ms",
];
/** These options serve only a program that gets events or limits voices, which no tool does. */
const UNLISTED = ["markers", "priority"];
/** Settings that a sentence describes in far fewer bytes than their schema. */
const SUMMARIES: Record<string, Node> = {
  distance: {
    type: "object",
    description: "{model: inverse|linear|exponential|none, reference, max, rolloff}",
  },
  cone: {
    type: "object",
    description: "{direction: [x,y,z], inner_angle, outer_angle, outer_volume}",
  },
  effects: {
    type: "object",
    description:
      "Prefer chain. {reverb: ROOM, echo: {delay_ms, feedback, level}, low_pass_db, high_pass_db}",
  },
  chain: {
    type: "array",
    items: { type: "object" },
    description: `Effects in order: ${effectsInBrief()}`,
  },
  sends: { type: "object", description: "{BUS: level}" },
  envelope: { type: "object", description: "{attack_ms, decay_ms, sustain, release_ms}" },
  pronunciations: { type: "object", description: 'Such as {"nginx": "engine x"}.' },
};

/** Lists each built-in effect with its settings. Those that have the same settings share an entry. */
function effectsInBrief(): string {
  const bySettings = Map.groupBy(
    Object.entries(EFFECT_SETTINGS),
    ([, settings]) =>
      Object.entries<Setting>(settings).map(([name, setting]) =>
        "choices" in setting
          ? `${name}: ${setting.choices.join("|")}`
          : name + (isOptional(setting) ? "?" : "")
      ).join(", "),
  );
  return [...bySettings].map(([settings, effects]) =>
    `{type: ${effects.map(([type]) => type).join("|")}, ${settings}}`
  ).join(", ");
}

function shortened(node: Node, name = ""): Node {
  if (SUMMARIES[name]) return SUMMARIES[name];
  const brief = { ...node }, idle = ["additionalProperties", "minLength", "maxLength", "pattern"];
  if ((brief.maximum ?? 0) > MAX_LIMIT) idle.push("minimum", "maximum");
  for (const keyword of idle) delete brief[keyword];
  if (PLAIN.includes(name) && brief.description === FIELD_NOTES[name]) delete brief.description;
  if (brief.items) brief.items = shortened(brief.items as Node);
  if (brief.properties) {
    brief.properties = Object.fromEntries(
      Object.entries(brief.properties).filter(([name]) => !UNLISTED.includes(name)).map((
        [name, field],
      ) => [name, shortened(field as Node, name)]),
    );
  }
  if (!brief.anyOf) return brief;
  const { anyOf, ...rest } = brief, choices = anyOf.map((choice) => shortened(choice as Node));
  // Null is taken for any field that can be left out, so no field needs to offer it.
  const offered = choices.filter(({ type }) => type !== "null");
  return offered.length === 1 ? { ...offered[0], ...rest } : { ...rest, anyOf: offered };
}

/** `sharedWith` names a tool that has already described the same `source` and `options`. */
export function briefInput(params: Record<string, z.ZodType>, sharedWith?: string): ObjectSchema {
  const schema = shortened(inputSchema(params) as Node),
    same = { type: "object", description: `As for ${sharedWith}.` } as const;
  if (sharedWith) Object.assign(schema.properties!, { source: same, options: same });
  return schema as ObjectSchema;
}

/** An answer explains itself, so only a short one's fields are listed. */
export function briefOutput(result: z.ZodType): ObjectSchema {
  const fields = Object.entries((outputSchema(result) as Node).properties ?? {}).filter(([name]) =>
    name !== "ok"
  );
  if (
    fields.length === 0 || fields.length > 2 ||
    fields.some(([, field]) => Object(field).type !== "string")
  ) return { type: "object" };
  return {
    type: "object",
    properties: Object.fromEntries(fields.map(([name]) => [name, { type: "string" }])),
  };
}

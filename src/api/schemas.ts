// Every field carries its own description. It serves both as documentation and, after "must be",
// as the error message.
import { z } from "npm:zod@^4.6.7";
import { chain, effectChanges, effectIndex, spectrumSize } from "./chain_schemas.ts";
import { LIMITS } from "./limits.ts";

/** A timer can wait this long at most, which is a little under 25 days. */
const MAX_MS = 2 ** 31 - 1;
/** Coordinates stay far below the size at which OpenAL's floats would overflow when squared. */
const MAX_COORDINATE = 1e9;
/** This covers a few steps of arithmetic in 32-bit floats, which games often use. */
const ROUNDING_ERROR = 1e-6;

export function between(min: number, max: number, unit = ""): z.ZodNumber {
  return z.number({ error: `a number${unit} from ${min} to ${max}` }).min(min).max(max);
}

/** Like `between`, but a number that is a rounding error past an end is taken as that end. */
function nearlyBetween(min: number, max: number): z.ZodNumber {
  return z.number({ error: `a number from ${min} to ${max}` }).overwrite((value) => {
    const clamped = Math.min(Math.max(value, min), max);
    return Math.abs(value - clamped) <= ROUNDING_ERROR ? clamped : value;
  }).min(min).max(max);
}

export function wholeBetween(min: number, max: number): z.ZodNumber {
  return z.number({ error: `a whole number from ${min} to ${max}` }).int().min(min).max(max);
}

export function oneOf<const Values extends readonly [string, ...string[]]>(
  ...values: Values
): z.ZodType<Values[number]> {
  return z.enum(values, { error: `one of ${values.map((value) => `"${value}"`).join(", ")}` });
}

function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, { error: "an object" });
}

/** An object of up to `max` numbers, each under a name that the caller chooses. */
function named(
  value: z.ZodNumber,
  max: number,
  what: string,
  example: string,
): z.ZodType<Record<string, number>> {
  const error =
    `an object of up to ${max} ${what} with names of 1 to 64 characters, such as ${example}`;
  return z.record(z.string(), value, { error }).refine((values) => {
    const names = Object.keys(values);
    return names.length <= max && names.every((name) => /^.{1,64}$/u.test(name));
  }, error);
}

export const milliseconds = between(0, MAX_MS, " of milliseconds");
export const leaseMilliseconds = between(1, MAX_MS, " of milliseconds");
/** A time on the engine's clock may be negative, which only means that it has gone by. */
const engineTime = between(-1e13, 1e13, " of milliseconds");
export const timing = z.union([
  milliseconds,
  record({ ms: milliseconds, at_ms: engineTime, curve: oneOf("linear", "decibel", "smooth") })
    .partial(),
], {
  error:
    `a number of milliseconds from 0 to ${MAX_MS}, or { ms, at_ms, curve } with such a length, a time, and "linear", "decibel" or "smooth"`,
});
export const level = nearlyBetween(0, 1);
export const pan = nearlyBetween(-1, 1);
export const rate = between(0.125, 8);
export const coordinate = between(-MAX_COORDINATE, MAX_COORDINATE);
export const text = z.string({ error: "a string that is not empty" }).min(1);
export const pronunciations = z.record(
  z.string(),
  z.string({ error: "a string of up to 200 characters" }).max(200),
  { error: `an object of up to ${LIMITS.pronunciations} words, such as { nginx: "engine x" }` },
).refine((words) =>
  Object.keys(words).length <= LIMITS.pronunciations &&
  Object.keys(words).every((word) => word.length <= 200)
);
const PRIORITY = "a whole number other than 0, which is the built-in decoders'";
export const priority = z.number({ error: PRIORITY }).int().refine(
  (value) => value !== 0,
  PRIORITY,
);
const BUS_NAME = 'a name of 1 to 64 characters, other than "master"';
// "master" is refused apart from the pattern, as some JSON Schema validators have no lookahead.
export const busName = z.string({ error: BUS_NAME }).regex(/^.{1,64}$/u).refine(
  (name) => name !== "master",
  BUS_NAME,
);
export const busOrMaster = z.string({ error: '"master", or a name of 1 to 64 characters' })
  .regex(/^.{1,64}$/u);
export const seed = z.number({ error: "a whole number" }).int();
const speed = between(0.25, 4);
const pitch = between(-24, 24, " of semitones");
const position = between(0, Number.MAX_SAFE_INTEGER, " of milliseconds");
const maxVoices = wholeBetween(1, LIMITS.playbacks);
const steal = oneOf("oldest", "quietest", "none");
const sends = named(level, LIMITS.sends, "levels", "{ cave: 0.5 }").refine(
  (levels) => !Object.hasOwn(levels, "master"),
  'levels for buses other than "master"',
);
const flag = z.boolean({ error: "true or false" });
const overlap = between(0, LIMITS.crossfade_ms, " of milliseconds");
const decibels = between(0, 60, " of decibels");
const degrees = between(0, 360, " of degrees");
const vector = z.tuple([coordinate, coordinate, coordinate], { error: "an array [x, y, z]" });
const direction = vector.refine(
  (parts) => Math.hypot(...parts) > 1e-9,
  "a direction, which cannot be all zeros",
);
const stream = z.custom(
  (value) =>
    value instanceof ReadableStream ? !value.locked : Symbol.asyncIterator in Object(value),
  "an unlocked ReadableStream or an async iterable",
);
const pcmFormat = {
  sample_rate: wholeBetween(1, LIMITS.sample_rate),
  channels: wholeBetween(1, LIMITS.channels),
};

export const source = z.discriminatedUnion("kind", [
  record({ kind: z.literal("asset"), asset_ref: text }),
  record({
    kind: z.literal("synthesis"),
    engine: oneOf("kokoro").optional(),
    voice: z.string({ error: "the id of a voice" }).optional(),
    text: z.string({ error: "a string" }).optional(),
    stream: stream.optional(),
    speed: between(0.5, 2).optional(),
    pronunciations: pronunciations.optional(),
  }).refine(({ text, stream }) => (text === undefined) !== (stream === undefined), {
    path: ["text"],
    error: "a string, or else left out in favour of stream",
  }),
  record({
    kind: z.literal("generator"),
    sound: text,
    seed: seed.optional(),
    carrier_hz: between(40, 1500).optional(),
    beat_hz: between(0.1, 40).optional(),
  }).refine(
    ({ sound, carrier_hz, beat_hz }) =>
      sound === "binaural" || (carrier_hz ?? beat_hz) === undefined,
    { path: ["sound"], error: '"binaural" when carrier_hz or beat_hz is given' },
  ),
  record({
    kind: z.literal("oscillator"),
    wave: oneOf("sine", "triangle", "square", "saw").optional(),
    hz: between(10, 20_000),
  }),
  record({
    kind: z.literal("memory"),
    data: z.custom(
      (value) => value instanceof Uint8Array || value instanceof ArrayBuffer,
      "a Uint8Array or an ArrayBuffer",
    ),
  }),
  record({ kind: z.literal("stream"), stream }),
  record({
    kind: z.literal("station"),
    urls: z.array(z.url({ protocol: /^https?$/, error: "an http(s) URL" }), {
      error: "a list of URLs",
    })
      .min(1, "a list of at least one URL").max(LIMITS.playlist_entries),
  }),
  record({ kind: z.literal("capture"), device_id: text.optional() }),
  record({ kind: z.literal("pcm"), stream, ...pcmFormat }),
  record({
    kind: z.literal("samples"),
    data: z.instanceof(Float32Array, { error: "a Float32Array" }),
    ...pcmFormat,
  }).refine(({ data, channels }) => data.length > 0 && data.length % channels === 0, {
    path: ["data", "length"],
    error: "a multiple of channels, above 0",
  }),
], {
  error: (issue) =>
    issue.code === "invalid_union"
      ? 'one of "asset", "synthesis", "generator", "memory", "stream", "pcm", "samples", "station", "capture", "oscillator"'
      : 'a path, a URL, or an object such as { kind: "asset", asset_ref: "rain.flac" }',
});

const room = oneOf("closet", "room", "bathroom", "hall", "cave", "cathedral");

export const effects = record({
  reverb: z.union([room, record({ room, level: level.optional() })], {
    error:
      'one of "closet", "room", "bathroom", "hall", "cave", "cathedral", or { room, level } with a level from 0 to 1',
  }),
  echo: record({ delay_ms: between(1, 207, " of milliseconds"), feedback: between(0, 0.95), level })
    .partial(),
  low_pass_db: decibels,
  high_pass_db: decibels,
}).partial();

export const cone = record({
  direction,
  inner_angle: degrees.optional(),
  outer_angle: degrees.optional(),
  outer_volume: level.optional(),
}).refine(({ inner_angle = 0, outer_angle = 360 }) => inner_angle <= outer_angle, {
  path: ["outer_angle"],
  error: "at least inner_angle",
});

const distance = record({
  model: oneOf("inverse", "linear", "exponential", "none"),
  reference: between(0.001, MAX_COORDINATE),
  max: between(0.001, MAX_COORDINATE),
  rolloff: between(0, 100),
}).partial().refine(({ reference = 1, max = Infinity }) => max > reference, {
  path: ["max"],
  error: "more than reference",
});

export const playOptions = record({
  loop: flag,
  endless: flag,
  seed,
  loop_start_ms: milliseconds,
  loop_end_ms: milliseconds,
  loop_crossfade_ms: overlap,
  start_ms: milliseconds,
  delay_start_ms: milliseconds,
  at_ms: engineTime,
  after: text,
  stop_after_ms: milliseconds,
  fade_in_ms: milliseconds,
  fade_out_ms: milliseconds,
  end_fade_ms: overlap,
  crossfade_ms: overlap,
  initial_volume: level,
  initial_pan: pan,
  rate,
  swell: level,
  output_device_id: text,
  owner_lease_ms: leaseMilliseconds,
  interrupt_mode: oneOf("mix", "replace", "reject"),
  bus: busName,
  position: vector,
  velocity: vector,
  distance,
  cone,
  effects,
  chain,
  replay_gain: oneOf("track", "album"),
  sends,
  occlusion: level,
  envelope: record({
    attack_ms: between(1, MAX_MS, " of milliseconds"),
    decay_ms: milliseconds,
    sustain: level,
    release_ms: milliseconds,
  }).partial(),
  markers: named(position, LIMITS.markers, "positions", "{ chorus: 32000 }"),
  priority: between(-1e9, 1e9),
  speed,
  pitch,
}).partial().refine(
  ({ loop_start_ms = 0, loop_end_ms = Infinity }) => loop_end_ms > loop_start_ms,
  { path: ["loop_end_ms"], error: "more than loop_start_ms" },
).refine(({ at_ms, after }) => at_ms === undefined || after === undefined, {
  path: ["at_ms"],
  error: "left out when after is given",
});

/** The two ends of a range, with the lower first. */
function range(end: z.ZodNumber): z.ZodType<[number, number]> {
  const error = "an array [low, high], with low no more than high";
  return z.tuple([end, end], { error }).refine(([low, high]) => low <= high, error);
}

export const loadOptions = record({
  pick: oneOf("no_repeat", "random", "in_order"),
  rate: range(rate),
  volume: range(level),
  cooldown_ms: milliseconds,
  max_voices: maxVoices,
  steal,
  seed,
  signal: z.instanceof(AbortSignal, { error: "an AbortSignal" }),
}).partial();

export const voiceLimit = record({ group: text, max_voices: maxVoices, steal });

export const captureOptions = record({
  device_id: text,
  sample_rate: wholeBetween(8000, 192_000),
  channels: z.literal([1, 2, 4, 6, 8], { error: "1, 2, 4, 6 or 8" }),
}).partial();

export const listenerSettings = record({
  position: vector,
  velocity: vector,
  forward: direction,
  up: direction,
  doppler_factor: between(0, 100),
  speed_of_sound: between(1, MAX_COORDINATE),
}).partial();

export const busSettings = record({
  volume: level,
  muted: flag,
  fade_ms: timing,
  effects: effects.nullable(),
  chain: chain.nullable(),
  output: z.string({ error: '"master", or the name of a bus' }).regex(/^.{1,64}$/u),
  duck: record({
    buses: z.array(busName, { error: "an array of bus names" }),
    depth_db: between(0, 96, " of decibels"),
    attack_ms: milliseconds,
    release_ms: milliseconds,
    threshold_db: between(-96, 0, " of decibels"),
  }).partial().nullable(),
  sends: sends.nullable(),
  max_voices: maxVoices.nullable(),
  steal,
}).partial();

/** The schema for each kind of argument that the table of commands names. */
const ARGUMENTS = {
  text,
  level,
  pan,
  rate,
  coordinate,
  priority,
  speed,
  pitch,
  busName,
  busOrMaster,
  leaseMilliseconds,
  source,
  listenerSettings,
  position,
  timing: timing.optional(),
  playOptions: playOptions.optional(),
  busSettings: busSettings.optional(),
  cone: cone.nullable(),
  effects: effects.nullable(),
  chain: chain.nullable(),
  effectIndex,
  effectChanges,
  spectrumSize: spectrumSize.optional(),
};

export type ArgumentKind = keyof typeof ARGUMENTS;

/** Gives the schema of each of a command's arguments, by name and in order. */
export function schemasOf(
  { params }: { params: Record<string, ArgumentKind> },
): Record<string, z.ZodType> {
  return Object.fromEntries(Object.entries(params).map(([name, kind]) => [name, ARGUMENTS[kind]]));
}

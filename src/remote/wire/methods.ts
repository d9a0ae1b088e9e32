import type { z } from "npm:zod@^4.6.7";
import { failure } from "../../api/error.ts";
import { level, milliseconds, pan, playOptions, text } from "../../api/schemas.ts";
import type { SynthesisSource } from "../../api/sources.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import { validate, validateFields } from "../../engine/validate.ts";
import { SAMPLE_RATE } from "../../sources/speech/model/samples.ts";
import { listVoices } from "../../sources/speech/voices.ts";
import { VERSION } from "../../support/version.ts";
import type { Handle, Handles } from "./handles.ts";
import type { Loader } from "./loader.ts";
import { EXTENSION, PROTOCOL } from "./protocol.ts";

export type Method = (params: Record<string, unknown>, name: string) => unknown;
type Checked<Shape extends Record<string, z.ZodType>> = {
  [Name in keyof Shape]: z.output<Shape[Name]>;
};

const ms = milliseconds.optional();
const SPEECH_FIELDS = ["engine", "voice", "text", "speed"];

const CAPABILITIES = {
  engines: ["kokoro"],
  features: [
    "playback",
    "synthesis",
    "device_management",
    "introspection",
    "asset_validation",
    EXTENSION,
  ],
  protocol: PROTOCOL,
  synthesis_format: {
    container: "wav",
    encoding: "float32",
    sample_rate: SAMPLE_RATE,
    channels: 1,
    bit_depth: 32,
  },
  playback_formats: ["wav", "aiff", "au", "caf", "w64", "flac", "ogg", "opus", "mp3"],
};

/** Makes the methods that act on one handle. Before `play`, they set how its sound will start. */
function handleMethods(engine: SonicEngine, handles: Handles): Record<string, Method> {
  const method = <Shape extends Record<string, z.ZodType>>(
    shape: Shape,
    job: (handle: Handle, fields: Checked<Shape>) => unknown,
  ): Method =>
  (params, name) => {
    const { handle } = validateFields(name, { handle: text }, params);
    const fields = validateFields(name, shape, params);
    return handles.with(handle, (handle) => job(handle, fields));
  };
  const { loop, output_device_id } = playOptions.shape;
  return {
    play: method(
      { volume: level.optional(), pan: pan.optional(), fade_in_ms: ms, loop, output_device_id },
      (handle, { volume, pan, ...rest }) =>
        handles.play(handle, { initial_volume: volume, initial_pan: pan, ...rest }),
    ),
    pause: method(
      { fade_out_ms: ms },
      ({ id }, { fade_out_ms }) => id && engine.pause(id, fade_out_ms),
    ),
    resume: method(
      { fade_in_ms: ms },
      (handle, { fade_in_ms }) =>
        handle.id ? engine.resume(handle.id, fade_in_ms) : handles.play(handle, { fade_in_ms }),
    ),
    stop: method(
      { fade_out_ms: ms },
      (handle, { fade_out_ms }) =>
        handle.id ? engine.stop(handle.id, fade_out_ms) : handles.end(handle, "stopped"),
    ),
    seek: method({ position_ms: milliseconds }, ({ id, options, source }, { position_ms }) => {
      if (source.kind !== "asset") throw failure("seek_unsupported", "Speech cannot seek.");
      return id ? engine.seek(id, position_ms) : void (options.start_ms = position_ms);
    }),
    set_volume: method(
      { level, fade_ms: ms },
      ({ id, options }, { level, fade_ms }) =>
        id ? engine.set_volume(id, level, fade_ms) : void (options.initial_volume = level),
    ),
    set_pan: method(
      { value: pan, ramp_ms: ms },
      ({ id, options }, { value, ramp_ms }) =>
        id ? engine.set_pan(id, value, ramp_ms) : void (options.initial_pan = value),
    ),
    get_position: method({}, async ({ id, options }) => ({
      position_ms: id
        ? (await engine.get_playback_state(id)).position_ms
        : Math.round(options.start_ms ?? 0),
    })),
    get_duration: method({}, ({ duration_ms }) => ({ duration_ms })),
  };
}

/**
 * Makes every method of ndjson-stdio-v1 except `shutdown`. Unknown fields in a request are ignored.
 */
export function protocolMethods(
  engine: SonicEngine,
  handles: Handles,
  loader: Loader,
): Record<string, Method> {
  const speech = (): ReturnType<Loader["library"]["speech"]> => loader.library.speech();
  return {
    ...handleMethods(engine, handles),
    version: () => ({ name: "sonal", version: VERSION, protocol: PROTOCOL }),
    async load_asset(params, name) {
      const { asset_ref } = validateFields(name, { asset_ref: text }, params);
      const loaded = await handles.add((handle) =>
        loader.asset(handle, { kind: "asset", asset_ref })
      );
      return { handle: loaded.name, duration_ms: loaded.duration_ms };
    },
    async synthesize(params) {
      const fields = SPEECH_FIELDS.map((name) => [name, params[name] ?? undefined]);
      const given: SynthesisSource = { kind: "synthesis", ...Object.fromEntries(fields) };
      const [source] = validate("play", given);
      const { name, duration_ms } = await handles.add((handle) => loader.speech(handle, source));
      return { handle: name, duration_ms, sample_rate: SAMPLE_RATE, channels: 1 };
    },
    list_devices: async () =>
      (await engine.get_devices()).map((device) => ({
        ...device,
        kind: "output",
        channels: 2,
        sample_rates: [44100, 48000],
      })),
    set_device: (params, name) =>
      engine.set_output_device(validateFields(name, { device_id: text }, params).device_id),
    async get_health() {
      const { status, active_playbacks } = await engine.get_health();
      const loaded = (await (await speech()).status()).loaded ||
        (await engine.get_model_status()).loaded;
      return {
        status,
        uptime_ms: Math.round(performance.now()),
        active_handles: active_playbacks + handles.unplayed,
        model_loaded: loaded,
        voices_loaded: listVoices().length,
        espeak_available: loaded,
      };
    },
    get_capabilities: () => CAPABILITIES,
    list_voices: listVoices,
    preload_model: async () => (await speech()).preload(),
    get_model_status: async () => (await speech()).status(),
    validate_assets: async () => (await speech()).validate(),
  };
}

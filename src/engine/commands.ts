import type { z } from "zod";
import * as schema from "./schemas.ts";

export interface Command {
  description: string;
  /** By name, in the order of the method's arguments. */
  params: Record<string, z.ZodType>;
}

const playback_id = schema.text;
const target = schema.text;
const ms = schema.milliseconds.optional();
const options = schema.playOptions.optional();
const point = { x: schema.coordinate, y: schema.coordinate, z: schema.coordinate };

/** Every command, declared once. The engine checks its arguments against this table. */
export const COMMANDS = {
  play: {
    description: "Start a sound, and get its playback id.",
    params: { source: schema.source, options },
  },
  pause: {
    description: "Fade a playback out and hold its position.",
    params: { playback_id, fade_out_ms: ms },
  },
  resume: {
    description: "Carry on with a paused playback.",
    params: { playback_id, fade_in_ms: ms },
  },
  stop: {
    description: "Fade a playback out and end it.",
    params: { playback_id, fade_out_ms: ms },
  },
  seek: {
    description: "Move to a time within a playback's sound.",
    params: {
      playback_id,
      position_ms: schema.between(0, Number.MAX_SAFE_INTEGER, " of milliseconds"),
    },
  },
  set_volume: {
    description: 'Set the volume of a playback, of a bus, or of "master".',
    params: { target, level: schema.level, fade_ms: ms },
  },
  set_pan: {
    description: 'Set the balance of a playback, of a bus, or of "master".',
    params: { target, value: schema.pan, ramp_ms: ms },
  },
  set_spatial_position: {
    description: "Place a playback in space.",
    params: { target, ...point, ramp_ms: ms },
  },
  get_devices: { description: "List the sound outputs.", params: {} },
  set_output_device: {
    description: "Move the playbacks that named no device, and send later ones there.",
    params: { device_id: schema.text },
  },
  renew_lease: {
    description: "Give a playback this much longer before it is stopped.",
    params: { playback_id, lease_ms: schema.leaseMilliseconds },
  },
  get_playback_state: {
    description: "Read a playback's status, position and settings.",
    params: { playback_id },
  },
  replace_playback: {
    description: "Start a sound in place of a playback, and get the new id.",
    params: { target_playback_id: playback_id, source: schema.source, options },
  },
  list_playbacks: { description: "List the playbacks that are playing or paused.", params: {} },
  stop_all: { description: "Stop every playback.", params: { fade_out_ms: ms } },
  set_rate: {
    description: "Set a playback's speed, and its pitch with it.",
    params: { target, rate: schema.rate, ramp_ms: ms },
  },
  set_velocity: {
    description: "Set the velocity that gives a positioned playback its Doppler shift.",
    params: { target, ...point, ramp_ms: ms },
  },
  set_cone: {
    description: "Aim a positioned playback, or make it sound all round again.",
    params: { target, cone: schema.cone.nullable(), ramp_ms: ms },
  },
  set_effects: {
    description: "Replace the reverb, echo and filters of a playback or a bus.",
    params: { target, effects: schema.effects.nullable() },
  },
  set_listener: {
    description: "Move or turn the listener.",
    params: { settings: schema.listenerSettings, ramp_ms: ms },
  },
  set_bus: {
    description: "Make a bus, or change its volume, mute, effects or ducking.",
    params: { bus: schema.busName, settings: schema.busSettings.optional() },
  },
  list_buses: { description: "List the buses and their settings.", params: {} },
  register_asset: {
    description: "Give a path or URL a name that can be played.",
    params: { name: schema.text, asset_ref: schema.text },
  },
  install_decoder: {
    description: "Add a decoder: before the built-in ones if its priority is negative, else after.",
    params: { priority: schema.priority, module_url: schema.text },
  },
  remove_decoder: {
    description: "Remove the decoder at a priority. Sounds that it has opened play on.",
    params: { priority: schema.priority },
  },
  list_voices: { description: "List the voices that can speak.", params: {} },
  preload_model: {
    description: "Load the speech model now, downloading it if need be.",
    params: {},
  },
  get_model_status: { description: "Read whether the speech model is loaded.", params: {} },
  validate_assets: { description: "Check that the speech model's files are at hand.", params: {} },
  get_levels: { description: "Read the output's peaks since the last reading.", params: {} },
  get_health: { description: "Read the engine's status and counters.", params: {} },
} as const satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

import type { z } from "zod";
import * as schema from "./schemas.ts";

export interface Command {
  description: string;
  /** By name, in the order of the method's arguments. */
  params: Record<string, z.ZodType>;
  /** Where a result travels as JSON, the field that holds it. An object result needs none. */
  answer?: string;
  /** It changes nothing. */
  reads?: true;
  /** It loads code, so no other process may give it. */
  local?: true;
}

const playback_id = schema.text;
const target = schema.text;
const ms = schema.milliseconds.optional();
const options = schema.playOptions.optional();
const point = { x: schema.coordinate, y: schema.coordinate, z: schema.coordinate };

/** Every command, declared once. The engine checks its arguments against this table. */
export const COMMANDS = {
  play: {
    description:
      "Start a sound and get its playback id. It returns once the sound has begun, and mixes with whatever else is playing.",
    answer: "playback_id",
    params: { source: schema.source, options },
  },
  pause: {
    description: "Silence a playback and hold its position until resume.",
    params: { playback_id, fade_out_ms: ms },
  },
  resume: {
    description: "Carry on with a paused playback.",
    params: { playback_id, fade_in_ms: ms },
  },
  stop: {
    description: "End a playback for good. Harmless if it has already ended.",
    params: { playback_id, fade_out_ms: ms },
  },
  seek: {
    description: "Move to a time within a file. Speech and streams cannot seek.",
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
    description:
      "Place a playback in 3D, in metres from the listener: x right, y up, z behind. Its pan then has no effect.",
    params: { target, ...point, ramp_ms: ms },
  },
  get_devices: {
    description: "List the sound outputs, with the ids that choose them.",
    answer: "devices",
    reads: true,
    params: {},
  },
  set_output_device: {
    description: "Move the playbacks that named no device, and send later ones there.",
    params: { device_id: schema.text },
  },
  renew_lease: {
    description:
      "Give a playback this much longer before it is stopped, counted from now. See owner_lease_ms.",
    params: { playback_id, lease_ms: schema.leaseMilliseconds },
  },
  get_playback_state: {
    description:
      "Read a playback's status, position and settings, and why it is silent if it is. Recently ended playbacks stay readable.",
    reads: true,
    params: { playback_id },
  },
  replace_playback: {
    description:
      "Stop a playback and start another sound in its place, overlapping them by options.crossfade_ms. Gives the new id.",
    answer: "playback_id",
    params: { target_playback_id: playback_id, source: schema.source, options },
  },
  ended: {
    description: "Wait until a playback has ended, and get the reason.",
    answer: "reason",
    reads: true,
    params: { playback_id },
  },
  list_playbacks: {
    description: "List the playbacks that are playing or paused.",
    answer: "playbacks",
    reads: true,
    params: {},
  },
  stop_all: { description: "Stop every playback.", params: { fade_out_ms: ms } },
  set_rate: {
    description: "Set a playback's speed, and its pitch with it.",
    params: { target, rate: schema.rate, ramp_ms: ms },
  },
  set_swell: {
    description: "Let a playback's level drift slowly and irregularly below its volume.",
    params: { target, depth: schema.level },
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
  list_buses: {
    description: "List the buses and their settings.",
    answer: "buses",
    reads: true,
    params: {},
  },
  register_asset: {
    description: "Give a path or URL a name that can be played.",
    params: { name: schema.text, asset_ref: schema.text },
  },
  install_decoder: {
    description: "Add a decoder: before the built-in ones if its priority is negative, else after.",
    local: true,
    params: { priority: schema.priority, module_url: schema.text },
  },
  remove_decoder: {
    description: "Remove the decoder at a priority. Sounds that it has opened play on.",
    local: true,
    params: { priority: schema.priority },
  },
  list_voices: {
    description: "List the voices that can speak.",
    answer: "voices",
    reads: true,
    params: {},
  },
  list_sounds: {
    description: "List the endless ambient sounds, such as rain, waves and fire.",
    answer: "sounds",
    reads: true,
    params: {},
  },
  preload_model: {
    description: "Load the speech model now, downloading it if need be.",
    params: {},
  },
  get_model_status: {
    description: "Read whether the speech model is loaded.",
    reads: true,
    params: {},
  },
  validate_assets: {
    description: "Check that the speech model's files are at hand.",
    reads: true,
    params: {},
  },
  get_levels: { description: "Read the output's peaks since the last reading.", params: {} },
  get_playback_levels: {
    description: "Read each playback's peak just now, by its id.",
    answer: "levels",
    reads: true,
    params: {},
  },
  get_health: { description: "Read the engine's status and counters.", reads: true, params: {} },
} as const satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

/** The commands that can come from another process. */
export type RemoteCommandName = Exclude<CommandName, "install_decoder" | "remove_decoder">;

export const REMOTE_COMMANDS = Object.fromEntries(
  Object.entries<Command>(COMMANDS).filter(([, { local }]) => !local),
) as Record<RemoteCommandName, Command>;

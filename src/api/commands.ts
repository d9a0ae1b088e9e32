// This module imports only types, so a program that checks no arguments need not load zod.
import type { ArgumentKind } from "./schemas.ts";

export interface Command {
  description: string;
  /** The kind of each argument by its name, in the order that the method takes them. */
  params: Record<string, ArgumentKind>;
  /**
   * What the first argument may name, if it can name a playback. `Playback` has a method for each
   * such command. "playback or bus" includes the master.
   */
  on?: "playback" | "playback or bus";
  /** The command promises more of a playback, so it fails for one that has ended. */
  unended?: true;
  /** The field that holds the result when it is sent as JSON. An object result needs none. */
  answer?: string;
  /** The command changes nothing. */
  reads?: true;
  /** The command loads or removes code, so no other process may give it. */
  local?: true;
  /** The command may wait for a download. */
  slow?: true;
  /** The command is replayed to a restarted runtime, unless its target is a playback. */
  lasts?: true;
}

const playback_id = "text", target = "text", ms = "timing", options = "playOptions";
const point = { x: "coordinate", y: "coordinate", z: "coordinate" } as const;

/** The table of commands. Checks, handles, replay, the client and the server derive from it. */
export const COMMANDS = {
  play: {
    description:
      "Start a sound and get its playback id. It returns once the sound has begun, and mixes with whatever else is playing.",
    answer: "playback_id",
    slow: true,
    params: { source: "source", options },
  },
  pause: {
    description: "Silence a playback, or all that feeds a bus, and hold its position until resume.",
    on: "playback or bus",
    lasts: true,
    params: { playback_id, fade_out_ms: ms },
  },
  resume: {
    description: "Carry on with a paused playback or bus.",
    on: "playback or bus",
    unended: true,
    lasts: true,
    params: { playback_id, fade_in_ms: ms },
  },
  stop: {
    description:
      "End a playback for good, or all that feeds a bus. Harmless if it has already ended.",
    on: "playback or bus",
    params: { playback_id, fade_out_ms: ms },
  },
  seek: {
    description: "Move to a time within a file. Speech and streams cannot seek.",
    on: "playback",
    unended: true,
    params: { playback_id, position_ms: "position" },
  },
  set_volume: {
    description: 'Set the volume of a playback, of a bus, or of "master".',
    on: "playback or bus",
    lasts: true,
    params: { target, level: "level", fade_ms: ms },
  },
  set_pan: {
    description: 'Set the balance of a playback, of a bus, or of "master".',
    on: "playback or bus",
    lasts: true,
    params: { target, value: "pan", ramp_ms: ms },
  },
  set_spatial_position: {
    description:
      "Place a playback in 3D, in metres from the listener: x right, y up, z behind. Its pan then has no effect.",
    on: "playback",
    params: { target, ...point, ramp_ms: ms },
  },
  get_devices: {
    description: "List the sound outputs, with the ids that choose them.",
    answer: "devices",
    reads: true,
    params: {},
  },
  get_inputs: { description: "List the sound inputs.", answer: "devices", reads: true, params: {} },
  set_output_device: {
    description: "Move the playbacks that named no device, and send later ones there.",
    lasts: true,
    params: { device_id: "text" },
  },
  renew_lease: {
    description:
      "Give a playback this much longer before it is stopped, counted from now. See owner_lease_ms.",
    on: "playback",
    unended: true,
    params: { playback_id, lease_ms: "leaseMilliseconds" },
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
    params: { target_playback_id: playback_id, source: "source", options },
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
  stop_all: { description: "Stop every playback, and its echoes.", params: { fade_out_ms: ms } },
  set_rate: {
    description: "Set the speed of a playback or a bus, and its pitch with it.",
    on: "playback or bus",
    lasts: true,
    params: { target, rate: "rate", ramp_ms: ms },
  },
  set_speed: {
    description: "Set a playback's speed, and keep its pitch.",
    on: "playback",
    params: { target, factor: "speed", timing: ms },
  },
  set_pitch: {
    description: "Shift a playback's pitch, and keep its speed.",
    on: "playback",
    params: { target, semitones: "pitch", timing: ms },
  },
  set_send: {
    description: "Set the level of the copy of a playback or a bus that goes to another bus.",
    on: "playback or bus",
    lasts: true,
    params: { target, bus: "busName", level: "level", timing: ms },
  },
  set_occlusion: {
    description: "Muffle a playback: from 0, in the open, to 1, behind a thick wall.",
    on: "playback",
    params: { target, amount: "level", timing: ms },
  },
  cancel_scheduled: {
    description:
      "Drop the ramps, stops and pauses of a playback or a bus that have not begun, and hold any ramp where it is.",
    on: "playback or bus",
    params: { target },
  },
  set_swell: {
    description: "Let a playback's level drift slowly and irregularly below its volume.",
    on: "playback",
    params: { target, depth: "level" },
  },
  set_velocity: {
    description: "Set the velocity that gives a positioned playback its Doppler shift.",
    on: "playback",
    params: { target, ...point, ramp_ms: ms },
  },
  set_cone: {
    description: "Aim a positioned playback, or make it sound all round again.",
    on: "playback",
    params: { target, cone: "cone", ramp_ms: ms },
  },
  set_effects: {
    description: "Replace the reverb, echo and filters of a playback or a bus.",
    on: "playback or bus",
    params: { target, effects: "effects" },
  },
  set_chain: {
    description: 'Replace the chain of effects of a playback, a bus, or "master".',
    on: "playback or bus",
    lasts: true,
    slow: true,
    params: { target, chain: "chain" },
  },
  set_effect: {
    description: "Ramp some of the numbers of one effect in a chain.",
    on: "playback or bus",
    lasts: true,
    params: { target, index: "effectIndex", settings: "effectChanges", timing: ms },
  },
  get_meter: {
    description:
      'Read the peak and RMS level of a playback, a bus, or "master", over the last 100 ms.',
    on: "playback or bus",
    reads: true,
    params: { target },
  },
  get_spectrum: {
    description: 'Read the spectrum of a playback, a bus, or "master".',
    on: "playback or bus",
    reads: true,
    params: { target, size: "spectrumSize" },
  },
  set_listener: {
    description: "Move or turn the listener.",
    lasts: true,
    params: { settings: "listenerSettings", ramp_ms: ms },
  },
  set_bus: {
    description:
      "Make a bus, or change its volume, mute, effects, chain, output, sends, ducking or limit on voices.",
    lasts: true,
    params: { bus: "busOrMaster", settings: "busSettings" },
  },
  remove_bus: {
    description:
      "Stop all that feeds a bus, and free it. The buses that fed it then feed its output.",
    lasts: true,
    params: { name: "busName" },
  },
  list_buses: {
    description: "List the buses and their settings.",
    answer: "buses",
    reads: true,
    params: {},
  },
  register_asset: {
    description: "Give a path or URL a name that can be played.",
    params: { name: "text", asset_ref: "text" },
  },
  install_decoder: {
    description: "Add a decoder: before the built-in ones if its priority is negative, else after.",
    local: true,
    slow: true,
    lasts: true,
    params: { priority: "priority", module_url: "text" },
  },
  remove_decoder: {
    description: "Remove the decoder at a priority. Sounds that it has opened play on.",
    local: true,
    lasts: true,
    params: { priority: "priority" },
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
    slow: true,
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
  get_time: {
    description: "Read the engine's clock, for working out an at_ms.",
    reads: true,
    params: {},
  },
  get_health: { description: "Read the engine's status and counters.", reads: true, params: {} },
} as const satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

/** Looks up a command. The commands that only a backend takes are not in the table. */
export function commandNamed(name: string): Command | undefined {
  return Object.hasOwn(COMMANDS, name) ? COMMANDS[name as CommandName] : undefined;
}

/** The commands that can come from another process. */
export type RemoteCommandName = Exclude<CommandName, "install_decoder" | "remove_decoder">;

export const REMOTE_COMMANDS = Object.fromEntries(
  Object.entries<Command>(COMMANDS).filter(([, { local }]) => !local),
) as Record<RemoteCommandName, Command>;

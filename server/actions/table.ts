// This module imports only types, so `sonal ctl` can read it without loading zod or the mixer.
import type { FieldKind } from "./fields.ts";
import type { ResultKind } from "./results.ts";

/** What a call does to the state. `"adds"` is not idempotent, `"ends"` is destructive, and `"replaces"` may be both. */
export type Effect = "reads" | "adjusts" | "adds" | "ends" | "replaces";

export interface Action {
  description: string;
  /** The method and the path under `/api`. An `:id` in the path is the parameter `id`. */
  route?: `${"GET" | "POST" | "PATCH" | "DELETE"} /${string}`;
  /** The kind of each parameter by its name. A question mark makes it optional. */
  params?: Record<string, FieldKind | `${FieldKind}?`>;
  /** With no result, a route answers `{ ok: true }` and a tool answers with the mix. */
  result?: ResultKind;
  /** The MCP tool's name and effect. Actions that share a tool are told apart by its `action`. */
  tool?: readonly [name: string, effect: Effect];
  /**
   * The words for `sonal ctl`, and then the parameters that are its operands. One that ends in dots
   * takes all the words that are left. The other parameters are its flags.
   */
  ctl?: string;
  /** The action may wait for a download. */
  slow?: true;
}

const id = "text", playbackId = "text", soundId = "text", fadeMs = "milliseconds?";
const CONTROL = ["control_mix", "replaces"] as const;
const SCHEDULE = {
  preset: "removableText?",
  sound: "removableSound?",
  media: "removableSource?",
  volume: "alarmVolume?",
  days: "days?",
  fadeMs: "alarmFade?",
  durationMs: "alarmLength?",
  enabled: "flag?",
} as const;

/** The mixer's actions. The routes, their OpenAPI document, the MCP tools and `ctl` derive from it. */
export const ACTIONS = {
  health: { description: "Whether the server is up", route: "GET /health", result: "health" },
  list_devices: { description: "The sound outputs", route: "GET /devices", result: "devices" },
  set_device: {
    description: "Move the mix. Null is the default device",
    route: "POST /device",
    params: { deviceId: "text?" },
  },
  get_state: { description: "The mix", route: "GET /state", result: "mix" },
  get_mix: {
    description: "Read the mix, its timer, and the presets, stations and wake-up schedules.",
    tool: ["get_mix", "reads"],
    result: "overview",
  },
  get_levels: {
    description: "Each playback's peak just now",
    route: "GET /levels",
    result: "levels",
  },

  add_layer: {
    description: "Add a sound",
    route: "POST /layers/add",
    params: { soundId, volume: "level?", swell: "level?", tone: "tone?", fadeMs },
    result: "started",
  },
  set_layer: {
    description: "Add an endless ambient sound to the mix, or change one that is in it.",
    tool: ["set_layer", "adjusts"],
    params: { sound: "sound", volume: "layerVolume?", swell: "level?", tone: "tone?" },
  },
  remove_layer: {
    description: "Remove a layer",
    route: "POST /layers/remove",
    params: { playbackId, fadeMs },
  },
  remove_sound: {
    description: "Fade one sound out of the ambient mix. stop_all ends them all.",
    tool: ["remove_layer", "ends"],
    params: { sound: "text" },
  },
  set_layer_volume: {
    description: "Set a layer's volume",
    route: "POST /layers/volume",
    params: { playbackId, level: "level" },
  },
  set_layer_swell: {
    description: "Set a layer's swell",
    route: "POST /layers/swell",
    params: { playbackId, level: "level" },
  },
  set_layer_tone: {
    description: "Make a layer darker (down to -1) or brighter (up to 1)",
    route: "POST /layers/tone",
    params: { playbackId, level: "tone" },
  },
  replace_layer: {
    description: "Crossfade a layer to another sound, and keep its settings",
    route: "POST /layers/replace",
    params: { playbackId, soundId },
    result: "started",
  },
  load_layers: {
    description: "Crossfade to these layers",
    route: "POST /mix",
    params: { layers: "layers" },
    result: "loaded",
  },

  play_media: {
    description:
      "Play a station, file, folder or playlist beside the ambient sounds, in place of the last. A book goes on from where it was left.",
    route: "POST /media",
    params: {
      source: "source",
      volume: "level?",
      speed: "mediaSpeed?",
      shuffle: "flag?",
      index: "trackIndex?",
      positionMs: "milliseconds?",
    },
    tool: ["play_media", "replaces"],
    ctl: "play source...",
    slow: true,
  },
  adjust_media: {
    description: "Change the media's settings",
    route: "PATCH /media",
    params: { volume: "level?", speed: "mediaSpeed?", shuffle: "flag?" },
    tool: CONTROL,
  },
  stop_media: { description: "Stop the media", route: "DELETE /media", tool: CONTROL },
  next: {
    description: "Go to the next chapter or track",
    route: "POST /media/next",
    tool: CONTROL,
    ctl: "next",
    slow: true,
  },
  previous: {
    description: "Go back a chapter or track",
    route: "POST /media/previous",
    tool: CONTROL,
    ctl: "previous",
    slow: true,
  },
  seek: {
    description: "Move within the track",
    route: "POST /media/seek",
    params: { positionMs: "milliseconds" },
    tool: CONTROL,
    ctl: "seek positionMs",
  },
  list_files: {
    description: "The folders that media may be in, or what one of them holds",
    route: "GET /files",
    params: { path: "source?" },
    result: "files",
  },

  set_master_volume: {
    description: "Set the master volume",
    route: "POST /volume/master",
    params: { level: "level" },
  },
  pause: { description: "Pause all but speech", route: "POST /pause", tool: CONTROL, ctl: "pause" },
  resume: {
    description: "Carry on after a pause",
    route: "POST /resume",
    tool: CONTROL,
    ctl: "resume",
  },
  stop_all: {
    description: "Stop every sound and any speech, and cancel the sleep timer and a ringing alarm",
    route: "POST /stop-all",
  },
  get_last_mix: {
    description: "The last mix that was playing",
    route: "GET /last-mix",
    result: "lastMix",
  },
  play_last_mix: {
    description: "Play the last mix, at the master volume that it had",
    route: "POST /last-mix/play",
    result: "loaded",
    slow: true,
  },

  get_timer: { description: "The sleep timer", route: "GET /timer", result: "timer" },
  set_timer: {
    description: "Set the sleep timer, in milliseconds or in minutes",
    route: "POST /timer",
    params: { durationMs: "timerLength?", minutes: "stillpointMinutes?" },
    result: "timerEnd",
  },
  cancel_timer: { description: "Cancel the sleep timer", route: "DELETE /timer" },
  set_sleep_timer: {
    description: "Fade the mix out and stop it after a time. It replaces any timer.",
    tool: ["set_sleep_timer", "adds"],
    params: { minutes: "timerMinutes" },
  },

  say: {
    description: "Speak over the mix, at once or in `inMs`. With `wait`, answer once it is spoken",
    route: "POST /say",
    params: {
      text: "speech",
      voice: "text?",
      speed: "speechSpeed?",
      chime: "flag?",
      inMs: "announcementDelay?",
      wait: "flag?",
    },
    result: "said",
    ctl: "say text...",
    slow: true,
  },
  cancel_announcement: {
    description: "Drop a waiting announcement by id",
    route: "DELETE /announcements/:id",
    params: { id },
    tool: CONTROL,
  },

  list_sounds: { description: "The catalog", route: "GET /sounds", result: "catalog" },
  reload_sounds: {
    description: "Read the sound folders again",
    route: "POST /sounds/reload",
    result: "catalog",
  },
  find_sounds: {
    description: "List the endless ambient sounds, such as rain, waves and fire.",
    tool: ["list_sounds", "reads"],
    result: "sounds",
  },
  update_sound: {
    description: "Rename one of your own sounds, or have it played endless",
    route: "PATCH /sounds/:id",
    params: { id, name: "name?", endless: "flag?" },
    result: "sound",
  },
  delete_sound: {
    description: "Delete the file of one of your own sounds",
    route: "DELETE /sounds/:id",
    params: { id },
  },
  list_packs: {
    description: "The packs of recordings, and how far a download has got",
    route: "GET /packs",
    result: "packs",
  },
  install_pack: {
    description: "Download a pack. It answers once that is done",
    route: "POST /packs/:id",
    params: { id },
    slow: true,
  },

  list_starters: { description: "The starter mixes", route: "GET /starters", result: "presets" },
  list_presets: { description: "The saved presets", route: "GET /presets", result: "presets" },
  save_preset: {
    description: "Save the present mix as a new preset.",
    route: "POST /presets",
    params: { name: "name" },
    result: "preset",
    tool: ["save_preset", "adds"],
    ctl: "save name...",
  },
  load_preset: {
    description: "Crossfade to a preset or a starter mix",
    route: "POST /presets/:id/load",
    params: { id },
    result: "loadedPreset",
    ctl: "preset id...",
    slow: true,
  },
  play_preset: {
    description: "Crossfade to a preset, in place of the present ambient mix.",
    tool: ["load_preset", "ends"],
    params: { preset: "presetChoice" },
  },
  update_preset: {
    description: "Rename a preset, or replace its layers or its media",
    route: "PATCH /presets/:id",
    params: {
      id,
      name: "name?",
      layers: "layers?",
      media: "removableSource?",
      mediaSettings: "mediaSettings?",
    },
    result: "preset",
  },
  delete_preset: { description: "Delete a preset", route: "DELETE /presets/:id", params: { id } },
  restore_preset: {
    description: "Bring back a preset that was deleted since the server started",
    route: "POST /presets/:id/restore",
    params: { id },
    result: "preset",
  },

  list_stations: {
    description: "The saved stations",
    route: "GET /stations",
    result: "stations",
    ctl: "station",
  },
  save_station: {
    description: "Save a station's url under a name",
    route: "POST /stations",
    params: { name: "name", url: "url" },
    result: "station",
    tool: CONTROL,
    ctl: "station add url name...",
  },
  update_station: {
    description: "Rename a station, or change its URL",
    route: "PATCH /stations/:id",
    params: { id, name: "name?", url: "url?" },
    result: "station",
  },
  delete_station: {
    description: "Delete a station by id",
    route: "DELETE /stations/:id",
    params: { id },
    tool: CONTROL,
    ctl: "station remove id...",
  },
  restore_station: {
    description: "Bring back a station that was deleted since the server started",
    route: "POST /stations/:id/restore",
    params: { id },
    result: "station",
  },

  list_schedules: {
    description: "The wake-up schedules",
    route: "GET /schedules",
    result: "schedules",
  },
  add_schedule: {
    description: "Have a preset, a sound or media fade in at a time of day",
    route: "POST /schedules",
    params: { time: "timeOfDay", ...SCHEDULE },
    result: "schedule",
  },
  update_schedule: {
    description: "Change a schedule. Null puts a setting back to its default",
    route: "PATCH /schedules/:id",
    params: { id, time: "timeOfDay?", ...SCHEDULE },
    result: "schedule",
  },
  set_wake_schedule: {
    description:
      "Have a preset, a sound or media fade in at a time of day, while Sonal is running. Give id to change one, and null to reset a field.",
    tool: ["set_wake_schedule", "adds"],
    params: { id: "text?", time: "timeOfDay?", ...SCHEDULE },
    result: "schedule",
  },
  delete_schedule: {
    description: "Delete a schedule that get_mix lists.",
    route: "DELETE /schedules/:id",
    params: { id },
    result: "ok",
    tool: ["delete_wake_schedule", "ends"],
  },
  skip_schedule: {
    description: "Skip a schedule's next time by id",
    route: "POST /schedules/:id/skip",
    params: { id, skip: "flag?" },
    result: "schedule",
    tool: CONTROL,
  },
  snooze: {
    description: "Silence the alarm for durationMs, or 9 minutes",
    route: "POST /snooze",
    params: { durationMs: "snoozeLength?" },
    tool: CONTROL,
    ctl: "snooze durationMs",
  },
  dismiss: {
    description: "Stop a ringing or snoozed alarm",
    route: "DELETE /alarm",
    tool: CONTROL,
    ctl: "dismiss",
  },
} as const satisfies Record<string, Action>;

export type ActionName = keyof typeof ACTIONS;

/** The table as a list, for those who derive something from every action. */
export const ALL_ACTIONS = Object.entries(ACTIONS) as [ActionName, Action][];

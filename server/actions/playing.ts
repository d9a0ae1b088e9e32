// The handlers of the actions that change or read what is playing.
import { MixerError } from "../../src/ambient/error.ts";
import { STARTERS } from "../../src/ambient/presets/starters.ts";
import { failure, SonicEngineError } from "../../src/api/error.ts";
import type { EndReason } from "../../src/api/playback.ts";
import { NullBackend } from "../../src/backends/null_backend.ts";
import { between, type Rule, violation } from "../../src/backends/options.ts";
import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { quote } from "../../src/support/text.ts";
import { browse } from "./browse.ts";
import type { Handlers } from "./context.ts";

/** An assistant's changes fade over this time, since it has no slider to ease them. */
const TOOL_FADE_MS = 1500;
const STOP_MS = 200;
const MINUTES: Rule = ["a number above 0 and up to 480", between(Number.MIN_VALUE, 480)[1]];

function inMinutes(minutes: unknown): number {
  const problem = (minutes ?? null) === null
    ? "/timer needs durationMs or minutes."
    : violation("/timer: minutes", MINUTES, minutes);
  if (problem) throw failure("invalid_params", problem);
  return minutes as number;
}

const loaded = (missing: string[]): object => ({ ok: true, ...missing.length > 0 && { missing } });

/** Waits for the end of speech, and stops it if `signal` is aborted first. Throws if it failed. */
export async function spoken(
  engine: SonicEngine,
  id: string,
  signal?: AbortSignal,
): Promise<EndReason> {
  const stop = (): void => void engine.stop(id).catch(() => {});
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();
  const reason = await engine.ended(id).finally(() => signal?.removeEventListener("abort", stop));
  const { error } = await engine.get_playback_state(id);
  if (error) throw new SonicEngineError(error);
  return reason;
}

export const PLAYING = {
  health: (_, { mixer }) => ({
    status: "ok",
    backendMode: mixer.engine.backend instanceof NullBackend ? "mock" : "sonic-runtime",
  }),
  list_devices: (_, { mixer }) => mixer.engine.get_devices(),
  async set_device({ deviceId = "default" }, { mixer }) {
    const known = deviceId === "default" ||
      (await mixer.engine.get_devices()).some(({ device_id, name }) =>
        device_id === deviceId || name === deviceId
      );
    if (!known) throw new MixerError("unknown", `There is no output device ${quote(deviceId)}.`);
    await mixer.setDevice(deviceId);
  },
  get_state: (_, { mixer }) => mixer.state,
  async get_mix(_, { mixer }) {
    const told = (error: Error): never[] => (mixer.report("warning", error.message), []);
    const presets = [...await mixer.presets.list().catch(told), ...STARTERS];
    const stations = await mixer.stations.list().catch(told);
    const schedules = await mixer.schedules.list().catch(told);
    return { ...mixer.state, presets, stations, schedules };
  },
  get_levels: (_, { mixer }) => mixer.engine.get_playback_levels(),

  add_layer: async ({ soundId, ...options }, { mixer }) => ({
    playbackId: await mixer.add(soundId, options),
  }),
  set_layer({ sound, ...settings }, { mixer }) {
    const playing = mixer.state.layers.some(({ soundId }) => soundId === sound);
    return mixer[playing ? "adjust" : "add"](sound, { ...settings, fadeMs: TOOL_FADE_MS });
  },
  remove_layer: ({ playbackId, fadeMs }, { mixer }) => mixer.remove(playbackId, fadeMs),
  remove_sound: ({ sound }, { mixer }) => mixer.remove(sound, TOOL_FADE_MS),
  set_layer_volume: ({ playbackId, level }, { mixer }) =>
    mixer.adjust(playbackId, { volume: level }),
  set_layer_swell: ({ playbackId, level }, { mixer }) => mixer.adjust(playbackId, { swell: level }),
  set_layer_tone: ({ playbackId, level }, { mixer }) => mixer.adjust(playbackId, { tone: level }),
  replace_layer: async ({ playbackId, soundId }, { mixer }) => ({
    playbackId: await mixer.replace(playbackId, soundId),
  }),
  load_layers: ({ layers }, { mixer }) => mixer.load(layers).then(loaded),
  async load_preset({ id }, { mixer, access }) {
    // The load is queued before the preset is looked up, so that a later stop cannot overtake it.
    const [failures, preset] = await Promise.all([
      mixer.loadPreset(id, undefined, access),
      mixer.presets.find(id),
    ]);
    return { ...loaded(failures), preset, failures };
  },
  play_preset: ({ preset }, { mixer, access }) => mixer.loadPreset(preset, undefined, access),

  play_media: ({ source, ...settings }, { mixer, access }) =>
    mixer.playMedia(source, { ...settings, access }),
  adjust_media: (settings, { mixer }) => mixer.adjustMedia(settings),
  stop_media: (_, { mixer }) => mixer.stopMedia(),
  next: (_, { mixer }) => mixer.next(),
  previous: (_, { mixer }) => mixer.previous(),
  seek: ({ positionMs }, { mixer }) => mixer.seek(positionMs),
  list_files: ({ path }, { access, folders = [] }) => browse(path, folders, access),

  set_master_volume: ({ level }, { mixer }) => mixer.setMasterVolume(level),
  pause: (_, { mixer }) => mixer.pause(),
  resume: (_, { mixer }) => mixer.resume(),
  stop_all: (_, { mixer }) => mixer.stopAll(STOP_MS).then(() => mixer.engine.stop_all(STOP_MS)),
  get_last_mix: (_, { lastMix }) => lastMix?.() ?? { layers: [] },
  async play_last_mix(_, { mixer, access, lastMix }) {
    const { masterVolume, ...last } = lastMix?.() ?? { layers: [] };
    if (last.layers.length === 0 && !last.media) {
      throw new MixerError("conflict", "No mix has played yet.");
    }
    const [, missing] = await Promise.all([
      masterVolume !== undefined && mixer.setMasterVolume(masterVolume),
      mixer.loadPreset(last, undefined, access),
    ]);
    return loaded(missing);
  },

  get_timer: (_, { mixer: { state: { timer } } }) => ({
    active: timer !== null,
    endTime: null,
    ...timer,
  }),
  async set_timer({ durationMs, minutes }, { mixer }) {
    const { endsAt, endTime } = await mixer.setTimer(
      durationMs ?? Math.max(1, 60_000 * inMinutes(minutes)),
    );
    return { endsAt, endTime };
  },
  cancel_timer: (_, { mixer }) => mixer.cancelTimer(),
  set_sleep_timer: ({ minutes }, { mixer }) =>
    minutes > 0 ? mixer.setTimer(minutes * 60_000) : mixer.cancelTimer(),

  async say({ text, inMs, wait, ...options }, { mixer, signal }) {
    if (inMs && wait) throw failure("invalid_params", "Speech for later cannot be waited for.");
    if (inMs) return mixer.announcements.add(text, inMs, options);
    const playbackId = await mixer.announcements.say(text, options, wait ? signal : undefined);
    return { playbackId, ...wait && { reason: await spoken(mixer.engine, playbackId, signal) } };
  },
  cancel_announcement: ({ id }, { mixer }) => mixer.announcements.cancel(id),
  snooze: ({ durationMs }, { mixer }) => mixer.snooze(durationMs),
  dismiss: (_, { mixer }) => mixer.dismissAlarm(),
} satisfies Partial<Handlers>;

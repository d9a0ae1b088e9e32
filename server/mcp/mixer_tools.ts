import { z } from "npm:zod@^4.6.7";
import { presetName, tone } from "../../src/ambient/checks.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { SCHEDULE_CHANGES } from "../../src/ambient/schedules/schedule_times.ts";
import { STARTERS } from "../../src/ambient/presets/starters.ts";
import type { ScheduleSettings } from "../../src/ambient/schedules/types.ts";
import { REMOTE_COMMANDS } from "../../src/api/commands.ts";
import { between, level, text } from "../../src/api/schemas.ts";
import { MIX, OK, PRESET, resultOf, SCHEDULE } from "../results.ts";
import { type Tool, tool } from "./tool.ts";

const FADE_MS = 1500;
const sound = text.describe(
  'An id from list_sounds, or "binaural:200:6" for a 6 Hz beat on 200 Hz.',
);

/**
 * Makes the mixer's tools. A tool that changes the mix returns the new mix, so that a model need
 * not ask for it.
 */
export function mixerTools(mixer: Mixer): Tool[] {
  const thenMix = (change: Promise<unknown>): Promise<object> => change.then(() => mixer.state);
  return [
    tool({
      name: "list_sounds",
      description: REMOTE_COMMANDS.list_sounds.description,
      result: resultOf("list_sounds"),
      effect: "reads",
      params: {},
      run: async () => ({ sounds: (await mixer.catalog.reload()).sounds }),
    }),
    tool({
      name: "get_mix",
      description: "Read the ambient mix, its sleep timer, the presets and the wake-up schedules.",
      result: MIX.extend({ presets: z.array(PRESET), schedules: z.array(SCHEDULE) }),
      effect: "reads",
      params: {},
      run: async () => {
        const told = (error: Error): never[] => (mixer.report("warning", error.message), []);
        const saved = await mixer.presets.list().catch(told),
          schedules = await mixer.schedules.list().catch(told);
        return { ...mixer.state, presets: [...saved, ...STARTERS], schedules };
      },
    }),
    tool({
      name: "set_layer",
      description:
        `Add an endless ambient sound to the mix, or change one that is in it. The mix holds up to ${mixer.maxLayers}.`,
      result: MIX,
      effect: "adjusts",
      params: {
        sound,
        volume: level.optional().describe("Default 0.5."),
        swell: level.optional(),
        tone: tone.optional().describe("Darker to brighter."),
      },
      run: ({ sound, ...settings }) => {
        const playing = mixer.state.layers.some(({ soundId }) => soundId === sound);
        return thenMix(mixer[playing ? "adjust" : "add"](sound, { ...settings, fadeMs: FADE_MS }));
      },
    }),
    tool({
      name: "remove_layer",
      description: "Fade one sound out of the ambient mix. stop_all ends them all.",
      result: MIX,
      effect: "ends",
      params: { sound },
      run: ({ sound }) => thenMix(mixer.remove(sound, FADE_MS)),
    }),
    tool({
      name: "load_preset",
      description: "Crossfade to a preset, in place of the present ambient mix.",
      result: MIX,
      effect: "ends",
      params: { preset: text.describe("An id or a name from get_mix.") },
      run: ({ preset }) => thenMix(mixer.loadPreset(preset)),
    }),
    tool({
      name: "save_preset",
      description: "Save the present ambient mix as a new preset.",
      result: PRESET,
      effect: "adds",
      params: { name: presetName },
      run: ({ name }) => mixer.savePreset(name),
    }),
    tool({
      name: "set_sleep_timer",
      description: "Fade the ambient mix out and stop it after a time. It replaces any timer.",
      result: MIX,
      effect: "adds",
      params: { minutes: between(0, 10_080).describe("From now. 0 cancels the timer.") },
      run: ({ minutes }) =>
        thenMix(minutes > 0 ? mixer.setTimer(minutes * 60_000) : mixer.cancelTimer()),
    }),
    tool({
      name: "set_wake_schedule",
      description:
        "Have a preset fade in at a time of day, while Sonal is running. Give id to change a schedule, or else preset and time.",
      result: SCHEDULE,
      effect: "adds",
      params: {
        id: text.optional(),
        ...SCHEDULE_CHANGES,
        time: SCHEDULE_CHANGES.time.describe('Local, such as "06:45".'),
      },
      run: ({ id, ...settings }) =>
        id
          ? mixer.schedules.update(id, settings)
          : mixer.schedules.add(settings as ScheduleSettings),
    }),
    tool({
      name: "delete_wake_schedule",
      description: "Delete a schedule that get_mix lists.",
      result: OK,
      effect: "ends",
      params: { id: text },
      run: ({ id }) => mixer.schedules.delete(id).then(() => ({ ok: true })),
    }),
  ];
}

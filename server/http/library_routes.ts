// The routes for what is kept on the disk: sounds, packs, presets and schedules.
import { z } from "npm:zod@^4.6.7";
import { layerList, presetName } from "../../src/ambient/checks.ts";
import { MixerError } from "../../src/ambient/error.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { SCHEDULE_CHANGES, SCHEDULE_FIELDS } from "../../src/ambient/schedules/schedule_times.ts";
import { STARTERS } from "../../src/ambient/presets/starters.ts";
import { messageOf } from "../../src/api/error.ts";
import { OK, PACK, PRESET, SCHEDULE, SOUND } from "../results.ts";
import { refusal } from "./refusal.ts";
import { type Route, route } from "./route.ts";

const LISTING = z.object({
  categories: z.array(z.string()),
  sounds: z.array(SOUND),
  grouped: z.record(z.string(), z.array(SOUND)),
});
const LOADED = z.object({
  ok: z.literal(true),
  preset: PRESET,
  failures: z.array(z.string()),
  missing: z.array(z.string()).optional(),
});

export function libraryRoutes(mixer: Mixer): Route[] {
  const { catalog, presets, schedules } = mixer;
  const told = <Result>(change: Promise<Result>): Promise<Result> =>
    change.finally(() => mixer.touch());

  return [
    route("get /sounds", "The catalog", {}, LISTING, () => catalog.list()),
    route(
      "post /sounds/reload",
      "Read the sound folders again",
      {},
      LISTING,
      () => told(catalog.reload()),
    ),
    route(
      "patch /sounds/:id",
      "Rename one of your own sounds, or have it played endless",
      { name: presetName.optional(), endless: z.boolean({ error: "true or false" }).optional() },
      SOUND,
      async ({ name, endless }, id) => {
        const sound = await told(
          catalog.describe(id, { ...name && { name }, ...endless !== undefined && { endless } }),
        );
        const playing = mixer.state.layers.some(({ soundId, paused }) => soundId === id && !paused);
        if (playing && endless !== undefined) await mixer.replace(id, id);
        return sound;
      },
    ),
    route(
      "delete /sounds/:id",
      "Delete the file of one of your own sounds",
      {},
      OK,
      async (_, id) => {
        if (id.startsWith("custom:") && mixer.state.layers.some(({ soundId }) => soundId === id)) {
          await mixer.remove(id, 300);
        }
        await told(catalog.delete(id));
      },
    ),
    route(
      "get /packs",
      "The packs of recordings, and how far a download has got",
      {},
      z.array(PACK),
      () => catalog.packs.list(),
    ),
    route(
      "post /packs/:id",
      "Download a pack. It answers once that is done",
      {},
      OK,
      async (_, id) => {
        const installing = catalog.packs.install(id);
        mixer.touch();
        await told(installing.then(() => catalog.reload())).catch((error) => {
          throw error instanceof MixerError ? error : refusal(502, messageOf(error));
        });
      },
    ),

    route("get /starters", "The starter mixes", {}, z.array(PRESET), () => STARTERS),
    route("get /presets", "The saved presets", {}, z.array(PRESET), () => presets.list()),
    route(
      "post /presets",
      "Save the mix as a preset",
      { name: presetName },
      PRESET,
      ({ name }) => mixer.savePreset(name),
    ),
    route(
      "post /presets/:id/load",
      "Crossfade to a preset or a starter mix",
      {},
      LOADED,
      async (_, id) => {
        // The load is queued before the preset is looked up, so that a later stop cannot overtake
        // it.
        const [failures, preset] = await Promise.all([mixer.loadPreset(id), presets.find(id)]);
        return { ok: true, preset, failures, ...failures.length > 0 && { missing: failures } };
      },
    ),
    route(
      "patch /presets/:id",
      "Rename a preset, or replace its layers",
      { name: presetName.optional(), layers: layerList.optional() },
      PRESET,
      async (changes, id) => {
        await presets.find(id).then((old) => schedules.refresh(old), () => {});
        const preset = await presets.update(id, changes);
        await told(schedules.refresh(preset));
        return preset;
      },
    ),
    route("delete /presets/:id", "Delete a preset", {}, OK, (_, id) => told(presets.delete(id))),
    route(
      "post /presets/:id/restore",
      "Bring back a preset that was deleted since the server started",
      {},
      PRESET,
      (_, id) => told(presets.restore(id)),
    ),

    route("get /schedules", "The wake-up schedules", {}, z.array(SCHEDULE), () => schedules.list()),
    route(
      "post /schedules",
      "Have a preset fade in at a time of day",
      SCHEDULE_FIELDS,
      SCHEDULE,
      (settings) => schedules.add(settings),
    ),
    route(
      "patch /schedules/:id",
      "Change a schedule. Null puts a setting back to its default",
      SCHEDULE_CHANGES,
      SCHEDULE,
      (changes, id) => schedules.update(id, changes),
    ),
    route("delete /schedules/:id", "Delete a schedule", {}, OK, (_, id) => schedules.delete(id)),
  ];
}

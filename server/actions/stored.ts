// The handlers of the actions on what is kept on the disk: sounds, packs, presets, stations and
// schedules.
import { MixerError } from "../../src/ambient/error.ts";
import { locateMedia } from "../../src/ambient/media/locate_media.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { STARTERS } from "../../src/ambient/presets/starters.ts";
import type { ScheduleSettings } from "../../src/ambient/schedules/types.ts";
import { messageOf } from "../../src/api/error.ts";
import { Guard } from "../../src/queue/access.ts";
import type { Context, Handlers } from "./context.ts";

/** Tells the mixer's listeners of a change once it is over, since even a failed one may have written. */
const told = <Result>(mixer: Mixer, change: Promise<Result>): Promise<Result> =>
  change.finally(() => mixer.touch());

/**
 * Checks media that is about to be stored, so that a refusal comes now and not in the morning. It is
 * checked again whenever it is played.
 */
async function withCheckedMedia<Fields extends { media?: string | null | undefined }>(
  fields: Fields,
  { mixer, access }: Context,
): Promise<Fields> {
  if (!fields.media) return fields;
  return { ...fields, media: (await locateMedia(fields.media, mixer.stations, access)).source };
}

/** An alarm rings under the server's own guards, so media that they would refuse is refused now. */
async function withAlarmMedia<Fields extends { media?: string | null | undefined }>(
  fields: Fields,
  context: Context,
): Promise<Fields> {
  const checked = await withCheckedMedia(fields, context), { alarmAccess: access } = context;
  return access ? await withCheckedMedia(checked, { ...context, access }) : checked;
}

/** A station may be named where its id is asked for. */
async function stationId(mixer: Mixer, idOrName: string): Promise<string> {
  return (await mixer.stations.find(idOrName))?.id ?? idOrName;
}

export const STORED = {
  list_sounds: (_, { mixer }) => mixer.catalog.list(),
  reload_sounds: (_, { mixer }) => told(mixer, mixer.catalog.reload()),
  find_sounds: async (_, { mixer }) => ({ sounds: (await mixer.catalog.reload()).sounds }),
  async update_sound({ id, name, endless }, { mixer }) {
    const changes = { ...name && { name }, ...endless !== undefined && { endless } };
    const sound = await told(mixer, mixer.catalog.describe(id, changes));
    const inMix = mixer.state.layers.some(({ soundId }) => soundId === id);
    if (inMix && endless !== undefined) await mixer.replace(id, id);
    return sound;
  },
  async delete_sound({ id }, { mixer }) {
    if (id.startsWith("custom:") && mixer.state.layers.some(({ soundId }) => soundId === id)) {
      await mixer.remove(id, 300);
    }
    await told(mixer, mixer.catalog.delete(id));
  },
  list_packs: (_, { mixer }) => mixer.catalog.packs.list(),
  async install_pack({ id }, { mixer }) {
    const installing = mixer.catalog.packs.install(id);
    mixer.touch();
    await told(mixer, installing.then(() => mixer.catalog.reload())).catch((error) => {
      throw error instanceof MixerError ? error : new MixerError("download", messageOf(error));
    });
  },

  list_starters: () => STARTERS,
  list_presets: (_, { mixer }) => mixer.presets.list(),
  save_preset: ({ name }, { mixer }) => mixer.savePreset(name),
  async update_preset({ id, ...changes }, context) {
    const { mixer } = context, { presets, schedules } = mixer;
    const checked = await withCheckedMedia(changes, context);
    await presets.find(id).then((old) => schedules.refresh(old), () => {});
    const preset = await presets.update(id, checked);
    await told(mixer, schedules.refresh(preset));
    return preset;
  },
  delete_preset: ({ id }, { mixer }) => told(mixer, mixer.presets.delete(id)),
  restore_preset: ({ id }, { mixer }) => told(mixer, mixer.presets.restore(id)),

  list_stations: (_, { mixer }) => mixer.stations.list(),
  async save_station({ name, url }, { mixer, access }) {
    await new Guard(access).resolve(url);
    return await told(mixer, mixer.stations.save(name, url));
  },
  async update_station({ id, ...changes }, { mixer, access }) {
    if (changes.url) await new Guard(access).resolve(changes.url);
    return await told(mixer, mixer.stations.update(await stationId(mixer, id), changes));
  },
  delete_station: async ({ id }, { mixer }) =>
    told(mixer, mixer.stations.delete(await stationId(mixer, id))),
  restore_station: ({ id }, { mixer }) => told(mixer, mixer.stations.restore(id)),

  list_schedules: (_, { mixer }) => mixer.schedules.list(),
  add_schedule: async (settings, context) =>
    context.mixer.schedules.add(await withAlarmMedia(settings, context)),
  update_schedule: async ({ id, ...changes }, context) =>
    context.mixer.schedules.update(id, await withAlarmMedia(changes, context)),
  async set_wake_schedule({ id, ...given }, context) {
    const { schedules } = context.mixer, settings = await withAlarmMedia(given, context);
    return id ? schedules.update(id, settings) : schedules.add(settings as ScheduleSettings);
  },
  delete_schedule: ({ id }, { mixer }) => mixer.schedules.delete(id).then(() => ({ ok: true })),
  skip_schedule: ({ id, skip }, { mixer }) => mixer.schedules.skip(id, skip),
} satisfies Partial<Handlers>;

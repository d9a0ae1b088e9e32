import { resolve } from "node:path";
import type { Station } from "../../src/ambient/stations/types.ts";
import { suggestSound } from "../../src/ambient/sounds/suggest_sound.ts";
import { foldName } from "../../src/ambient/storage/names.ts";
import type { Preset } from "../../src/ambient/types.ts";
import type { SoundInfo } from "../../src/api/sources.ts";
import { didYouMean, nearest } from "../../src/support/suggest.ts";
import { quote } from "../../src/support/text.ts";
import type { Ask } from "./connection.ts";

/** The field of a schedule that says what it wakes to. */
export type Target = { preset: string } | { sound: string } | { media: string };

/**
 * Works out what a user means to wake to: a URL, a preset, a sound, a station or a path, in that
 * order.
 */
export async function targetOf(ask: Ask, typed: string): Promise<Target> {
  if (/^(https?|file):\/\//i.test(typed)) return { media: typed };
  const { sounds } = await ask<{ sounds: SoundInfo[] }>("GET", "/sounds");
  // A file that cannot be read must not keep an alarm from being set to something else.
  const problems: string[] = [];
  const list = <Entry>(path: string): Promise<Entry[]> =>
    ask<Entry[]>("GET", path).catch(({ message }) => (problems.push(message), []));
  const presets = [...await list<Preset>("/starters"), ...await list<Preset>("/presets")];
  const isMeant = ({ id, name }: { id: string; name: string }): boolean =>
    id === typed || foldName(name) === foldName(typed);

  if (presets.some(isMeant)) return { preset: typed };
  const sound = sounds.find(({ id }) => id === typed) ?? sounds.find(isMeant);
  if (sound || /^binaural(:|$)/.test(typed)) return { sound: sound?.id ?? typed };
  const stations = await list<Station>("/stations"), station = stations.findLast(isMeant);
  if (station) return { media: station.name };
  if (/[\\/]|\.\w{2,5}$|^\.\.?$/.test(typed)) return { media: resolve(typed) };

  const suggestion = nearest(typed, [...presets, ...stations, ...sounds].map(({ name }) => name));
  const advice = didYouMean(suggestion ?? suggestSound(typed, sounds)) ||
    ` For a folder of that name, write ${quote(`./${typed}`)}.`;
  throw new Error(
    [`There is no preset, sound or station ${quote(typed)}.${advice}`, ...problems].join(" "),
  );
}

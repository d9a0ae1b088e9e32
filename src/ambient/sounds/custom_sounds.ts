import { dirname, join, parse } from "node:path";
import { exists } from "../../support/exists.ts";
import { messageOf } from "../../api/error.ts";
import type { SoundInfo } from "../../api/sources.ts";
import { isMeantToPlay, naturalOrder } from "../../sources/decode/audio_files.ts";
import { titleOf } from "../../sources/generate/sounds.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { fieldsOf, withFields } from "../storage/fields.ts";
import { readJson, updateJson } from "../storage/json_file.ts";
import { isObject } from "../storage/json_text.ts";
import { flagOf } from "../storage/lenient.ts";

type Warn = (message: string) => void;

/** One sound's entry in `_meta.json`. */
type Meta = { name?: string | undefined; category?: string | undefined; endless?: true };

const META_FILE = "_meta.json";

/** Lists the audio files directly in a folder, by stem. A missing folder has none. */
export async function soundFiles(folder: string, warn: Warn): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  let names: string[] = [];
  try {
    names = (await Array.fromAsync(Deno.readDir(folder))).map(({ name }) => name);
  } catch (error) {
    const absent = error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotCapable;
    if (!absent) warn(`Could not list ${quote(folder)}: ${messageOf(error)}`);
  }
  // Where stems clash, the WAV file keeps the id, since Stillpoint knows only WAV files.
  const isWav = (name: string): number => Number(/\.wav$/i.test(name));
  const order = (a: string, b: string): number =>
    naturalOrder(parse(a).name, parse(b).name) || isWav(b) - isWav(a) || naturalOrder(a, b);
  for (const name of names.filter((name) => !name.startsWith(".")).sort(order)) {
    const path = join(folder, name);
    const file = await Deno.stat(path).catch(() => null);
    if (!file?.isFile || !await isMeantToPlay(path, file.size).catch(() => false)) continue;
    const stem = parse(name).name;
    if (files.has(stem)) {
      warn(`${quote(path)} is left out: ${quote(files.get(stem))} has the same id.`);
    } else files.set(stem, path);
  }
  return files;
}

async function readMeta(path: string, warn: Warn): Promise<Map<string, Meta>> {
  const meta = new Map<string, Meta>();
  const value = await readJson(path, warn).catch((error) => void warn(messageOf(error))) ?? {};
  if (!isObject(value)) {
    warn(`${quote(path)} must be an object that maps a file's stem to { name, category }.`);
  }
  for (const [stem, written] of isObject(value) ? Object.entries(value) : []) {
    const entry = typeof written === "string" ? { name: written } : written;
    if (!isObject(entry)) {
      warn(`In ${quote(path)}, ${quote(stem)} must be an object such as { "name": "Rain" }.`);
      continue;
    }
    const fields = fieldsOf(
      entry,
      ["name", "category", "endless"],
      (doubt) => warn(`In ${quote(path)}, under ${quote(stem)}, ${doubt}`),
    );
    const [name, category] = (["name", "category"] as const).map((field) => {
      const text = fields[field] ?? "";
      if (typeof text === "string" || typeof text === "number") return String(text).trim();
      warn(`In ${quote(path)}, the ${field} of ${quote(stem)} must be a string.`);
    });
    const endless = flagOf(fields.endless ?? false);
    if (endless === null) {
      warn(`In ${quote(path)}, endless for ${quote(stem)} must be true or false.`);
    }
    // Stems are normalised, since macOS stores an accent in a file's name apart from its letter and
    // editors do not.
    meta.set(stem.normalize(), { name, category, ...endless && { endless } });
  }
  return meta;
}

/** The user's own sounds, as `_meta.json` names and groups them. */
export async function customSounds(
  folder: string,
  warn: Warn,
): Promise<{ info: SoundInfo; path: string }[]> {
  const files = await soundFiles(folder, warn);
  const meta = files.size > 0 ? await readMeta(join(folder, META_FILE), warn) : null;
  return [...files].map(([stem, path]) => {
    const { name, category, endless } = meta!.get(stem.normalize()) ??
      meta!.get(parse(path).base.normalize()) ?? {};
    return {
      info: {
        id: `custom:${stem}`,
        name: name || titleOf(stem),
        category: category || "Custom",
        ...endless && { endless },
      },
      path,
    };
  });
}

/**
 * Changes fields of one sound's entry in `_meta.json`, or removes the entry if `changes` is null.
 * The rest of the file is kept.
 */
export function updateMeta(soundPath: string, changes: object | null, warn: Warn): Promise<void> {
  const path = join(dirname(soundPath), META_FILE), { name, base } = parse(soundPath);
  if (!changes && !exists(path)) return Promise.resolve();
  return updateJson(path, async (read) => {
    const meta = await read() ?? {};
    if (!isObject(meta)) {
      throw new MixerError(
        "storage",
        `${quote(path)} is not a JSON object. It has been left as it is.`,
      );
    }
    const entries = new Map(Object.entries(meta));
    const keyFor = (wanted: string): string | undefined =>
      entries.keys().find((key) => key.normalize() === wanted.normalize());
    const key = keyFor(name) ?? keyFor(base) ?? name, old = entries.get(key);
    if (!changes) return Object.fromEntries(entries.entries().filter(([other]) => other !== key));
    return Object.fromEntries(
      entries.set(key, withFields(typeof old === "string" ? { name: old } : old, changes)),
    );
  }, warn);
}

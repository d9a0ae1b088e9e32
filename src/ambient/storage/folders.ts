import { join, resolve } from "node:path";
import { optionalVariable } from "../../support/environment.ts";
import { exists } from "../../support/exists.ts";
import { appFolder } from "../../support/folders.ts";
import { decodeText } from "../../support/text_file.ts";

function orNull(get: () => string): string | null {
  try {
    return get();
  } catch {
    return null;
  }
}

/** Returns the folder in which `<id>.wav` replaces a built-in sound. */
export function overridesFolder(): string {
  return resolve(optionalVariable("AMBIENT_WAVS_PATH") ?? "ambient-wavs");
}

/**
 * Returns the folder of the user's sounds, or null if it is unknown, as in a process that may not
 * read its environment.
 */
export function customFolder(overrides: string): string | null {
  const named = optionalVariable("STILLPOINT_CUSTOM_PATH");
  const beside = resolve(overrides, "../custom");
  if (named || exists(beside)) return resolve(named ?? beside);
  return orNull(() =>
    join(optionalVariable("STILLPOINT_DATA_PATH") ?? appFolder("data"), "custom")
  );
}

export function dataFolder(): string {
  const named = optionalVariable("STILLPOINT_DATA_PATH");
  return resolve(named ?? (exists("data/presets.json") ? "data" : appFolder("data")));
}

/** Returns the folder of the packs, or null if the data folder is unknown. */
export function packsFolder(): string | null {
  return orNull(() => join(dataFolder(), "packs"));
}

/**
 * Returns the path of the presets that Stillpoint keeps beside its custom folder, or null if there
 * are none.
 */
export function stillpointPresets(): string | null {
  if (optionalVariable("STILLPOINT_DATA_PATH")) return null;
  const custom = optionalVariable("STILLPOINT_CUSTOM_PATH") ?? join(overridesFolder(), "../custom");
  const path = resolve(custom, "../presets.json");
  // The content is checked, since by default the file is in the working folder and may belong to
  // any program.
  return orNull(() => decodeText(Deno.readFileSync(path)))?.includes('"soundId"') ? path : null;
}

import type { PlayOptions } from "../api/playback.ts";
import type { SoundInfo, Source } from "../api/sources.ts";
import { BINAURAL, builtInSounds, unknownSound } from "../sources/generate/sounds.ts";
import { customSounds, soundFiles } from "./custom_sounds.ts";
import { MixerError } from "./error.ts";
import { customFolder, overridesFolder } from "./places.ts";

/** Long enough to hide the seam of a recording that was not cut to loop. */
const SEAM_MS = 1500;
const BINAURAL_ID = new RegExp(String.raw`^${BINAURAL}(?::(\d+(?:\.\d+)?):(\d+(?:\.\d+)?))?$`);

/** Where a {@linkcode Catalog} looks. */
export interface CatalogOptions {
  /** Files here replace the built-in sounds of their names. Default: `AMBIENT_WAVS_PATH`. */
  overridesFolder?: string;
  /** The user's own sounds. Default: `STILLPOINT_CUSTOM_PATH`, or as Stillpoint finds it. */
  customFolder?: string;
  /** Told of a bad `_meta.json` and the like. */
  onWarning?(message: string): void;
}

/** Every sound, flat and by category. */
export interface CatalogListing {
  /** The built-in ones first. */
  categories: string[];
  /** Likewise. */
  sounds: SoundInfo[];
  /** By category. */
  grouped: Record<string, SoundInfo[]>;
}

/** How to play a sound without end. */
export interface Playable {
  /** For `play`. */
  source: Source;
  /** For `play`. */
  options?: PlayOptions;
}

interface Scan {
  sounds: SoundInfo[];
  files: Map<string, string>;
}

/** The sounds that a mixer can use: built in, replaced by files, and the user's own. */
export class Catalog {
  /** Where files replace built-in sounds. */
  readonly overridesFolder: string;
  /** Where the user's sounds are, or null if that cannot be known. */
  readonly customFolder: string | null;
  readonly #warn: (message: string) => void;
  readonly #extras = new Map<string, Playable>();
  #scan: Promise<Scan> | null = null;

  /** The folders are read on first use. */
  constructor(options: CatalogOptions = {}) {
    this.overridesFolder = options.overridesFolder ?? overridesFolder();
    this.customFolder = options.customFolder ?? customFolder(this.overridesFolder);
    this.#warn = options.onWarning ?? (() => {});
  }

  /** The sounds as they were last found. */
  async list(): Promise<CatalogListing> {
    const sounds = structuredClone((await (this.#scan ??= this.#read())).sounds);
    const groups = Map.groupBy(sounds, ({ category }) => category);
    return { categories: [...groups.keys()], sounds, grouped: Object.fromEntries(groups) };
  }

  /** Reads the folders again. */
  reload(): Promise<CatalogListing> {
    this.#scan = null;
    return this.list();
  }

  /** Gives an id to any source, without listing it. */
  define(id: string, playable: Playable): void {
    this.#extras.set(id, playable);
  }

  /** How to play the sound with that id. `binaural:200:6` is a beat of 6 Hz on 200 Hz. */
  async find(id: string, seed?: number): Promise<Playable> {
    if (this.#extras.has(id)) return this.#extras.get(id)!;
    const [isBinaural, carrier, beat] = BINAURAL_ID.exec(id) ?? [];
    if (isBinaural) {
      const pitches = carrier && { carrier_hz: Number(carrier), beat_hz: Number(beat) };
      return { source: { kind: "generator", sound: BINAURAL, ...pitches } };
    }
    const known = ({ sounds }: Scan): string | undefined =>
      sounds.find((sound) => sound.id.normalize() === id.normalize())?.id;
    let scan = await (this.#scan ??= this.#read());
    // Its file may have come since.
    if (!known(scan) && id.startsWith("custom:")) scan = await (this.#scan = this.#read());
    const sound = known(scan);
    if (!sound) {
      throw new MixerError(
        "unknown",
        unknownSound(id, [...scan.sounds.map(({ id }) => id), BINAURAL]),
      );
    }
    const asset_ref = scan.files.get(sound);
    if (!asset_ref) return { source: { kind: "generator", sound, seed } };
    return {
      source: { kind: "asset", asset_ref },
      options: { loop: true, loop_crossfade_ms: SEAM_MS },
    };
  }

  async #read(): Promise<Scan> {
    const files = await soundFiles(this.overridesFolder, this.#warn);
    const custom = this.customFolder ? await customSounds(this.customFolder, this.#warn) : [];
    for (const { info, path } of custom) files.set(info.id, path);
    return { sounds: [...builtInSounds(), ...custom.map(({ info }) => info)], files };
  }
}

import { failure, messageOf } from "../../api/error.ts";
import type { PlayOptions } from "../../api/playback.ts";
import type { SoundInfo, Source } from "../../api/sources.ts";
import { BINAURAL, builtInSounds, unknownSound } from "../../sources/generate/sounds.ts";
import { nearest } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";
import { whenFree } from "../../support/when_free.ts";
import { customSounds, soundFiles, updateMeta } from "./custom_sounds.ts";
import { MixerError } from "../error.ts";
import { storageFailure } from "../storage/json_file.ts";
import { Packs } from "./packs.ts";
import { suggestSound } from "./suggest_sound.ts";
import { customFolder, overridesFolder, packsFolder } from "../storage/folders.ts";

/** This crossfade is long enough to hide the seam of a recording that was not cut to loop. */
const SEAM_MS = 1500;
const BINAURAL_ID = new RegExp(String.raw`^${BINAURAL}(?::(\d+(?:\.\d+)?):(\d+(?:\.\d+)?))?$`);

/** The options of a {@linkcode Catalog}, which say where it looks for sounds. */
export interface CatalogOptions {
  /**
   * A folder whose files replace the built-in sounds of the same names. Default:
   * `AMBIENT_WAVS_PATH`.
   */
  overridesFolder?: string | undefined;
  /**
   * The folder of the user's own sounds. Default: `STILLPOINT_CUSTOM_PATH`, or the folder that
   * Stillpoint uses.
   */
  customFolder?: string | undefined;
  /** Where packs of recordings are installed. Default: `packs` in the data folder. */
  packsFolder?: string | undefined;
  /** Called with each problem in the folders, such as an invalid `_meta.json`. */
  onWarning?(message: string): void;
}

/** Every sound, flat and by category. */
export interface CatalogListing {
  /** The names of the categories, with the built-in ones first. */
  categories: string[];
  /** All the sounds, with the built-in ones first. */
  sounds: SoundInfo[];
  /** The sounds of each category. */
  grouped: Record<string, SoundInfo[]>;
}

/** The arguments of the engine's `play` that make a sound play without end. */
export interface Playable {
  /** The source to play. */
  source: Source;
  /** The play options that the source needs, such as `loop`. */
  options?: PlayOptions | undefined;
}

interface Scan {
  sounds: SoundInfo[];
  files: Map<string, string>;
  /** The gain in dB for each recording of a pack. */
  gains: Map<string, number>;
}

/** The sounds that a mixer can use: built in, replaced by files, and the user's own. */
export class Catalog {
  /** The folder whose files replace built-in sounds. */
  readonly overridesFolder: string;
  /** Where the user's sounds are, or null if that cannot be known. */
  readonly customFolder: string | null;
  /** The packs of recordings. Call `reload` after installing one. */
  readonly packs: Packs;
  readonly #warn: (message: string) => void;
  readonly #extras = new Map<string, Playable>();
  #scan: Promise<Scan> | null = null;

  /** Creates a catalog, which reads its folders on first use. */
  constructor(options: CatalogOptions = {}) {
    this.overridesFolder = options.overridesFolder ?? overridesFolder();
    this.customFolder = options.customFolder ?? customFolder(this.overridesFolder);
    this.packs = new Packs(options.packsFolder ?? packsFolder());
    this.#warn = options.onWarning ?? (() => {});
  }

  /** Lists the sounds that the last scan of the folders found. */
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

  /**
   * Returns the source and options for a sound's id. `binaural:200:6` is a beat of 6 Hz on 200 Hz.
   */
  async find(id: string, seed?: number): Promise<Playable> {
    if (this.#extras.has(id)) return this.#extras.get(id)!;
    const [isBinaural, carrier, beat] = BINAURAL_ID.exec(id) ?? [];
    if (isBinaural) {
      const pitches = carrier && { carrier_hz: Number(carrier), beat_hz: Number(beat) };
      return { source: { kind: "generator", sound: BINAURAL, ...pitches } };
    }
    const known = ({ sounds }: Scan): SoundInfo | undefined =>
      sounds.find((sound) => sound.id === id) ??
        sounds.find((sound) => sound.id.normalize() === id.normalize());
    let scan = await (this.#scan ??= this.#read());
    // The folders are scanned again, since the sound's file may have been added after the last
    // scan.
    if (!known(scan) && id.includes(":")) scan = await (this.#scan = this.#read());
    const sound = known(scan);
    if (!sound) {
      const pack = (await this.packs.list()).find(({ sounds }) =>
        sounds.some((sound) => sound.id === id)
      );
      const problem = pack
        ? `${quote(id)} has not been downloaded. Get it with: sonal sounds --get ${pack.id}`
        : /^(https?:|file:|[.~]*[\\/])/i.test(id)
        ? `${quote(id)} is not a sound. Play a path or a URL as media, with: sonal ctl play`
        : unknownSound(id, suggestSound(id, scan.sounds) ?? nearest(id, [BINAURAL]));
      throw new MixerError("unknown", problem);
    }
    const asset_ref = scan.files.get(sound.id), db = scan.gains.get(sound.id);
    if (!asset_ref) return { source: { kind: "generator", sound: sound.id, seed } };
    return {
      source: { kind: "asset", asset_ref },
      options: {
        loop: true,
        loop_crossfade_ms: SEAM_MS,
        ...sound.endless && { endless: true, seed },
        ...db !== undefined && { chain: [{ type: "gain", db }] },
      },
    };
  }

  /** Changes what `_meta.json` says of one of the user's sounds. */
  async describe(id: string, changes: { name?: string; endless?: boolean }): Promise<SoundInfo> {
    await updateMeta(await this.#ownFile(id), changes, this.#warn);
    return (await this.reload()).sounds.find((sound) => sound.id.normalize() === id.normalize())!;
  }

  /** Deletes the file of one of the user's sounds. */
  async delete(id: string): Promise<void> {
    const path = await this.#ownFile(id);
    await whenFree(() => Deno.remove(path)).catch((error) =>
      Promise.reject(storageFailure("delete", path, error))
    );
    // The entry in `_meta.json` goes too, or the next upload of that name would inherit its
    // settings.
    await updateMeta(path, null, this.#warn).catch((error) => this.#warn(messageOf(error)));
    await this.reload();
  }

  async #ownFile(id: string): Promise<string> {
    const { source } = await this.find(id);
    if (id.startsWith("custom:") && !this.#extras.has(id) && source.kind === "asset") {
      return source.asset_ref;
    }
    throw failure("invalid_params", `${quote(id)} is not one of your own sounds.`);
  }

  async #read(): Promise<Scan> {
    const files = await soundFiles(this.overridesFolder, this.#warn);
    const custom = this.customFolder ? await customSounds(this.customFolder, this.#warn) : [];
    const packed = await this.packs.sounds(), recordings = [...packed, ...custom];
    for (const { info, path } of recordings) files.set(info.id, path);
    const gains = new Map(packed.map(({ info, gainDb }) => [info.id, gainDb]));
    return { sounds: [...builtInSounds(), ...recordings.map(({ info }) => info)], files, gains };
  }
}

import { join } from "node:path";
import type { SoundInfo } from "../../api/sources.ts";
import { titleOf } from "../../sources/generate/sounds.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { type Manifest, MANIFESTS, type PackFile } from "./pack_manifests.ts";
import type { PackInfo } from "../types.ts";

/** The loudness of the built-in sounds. */
const LUFS = -26;

/** An installed recording, and the gain that matches its loudness to the built-in sounds. */
export interface PackSound {
  info: SoundInfo;
  path: string;
  gainDb: number;
}

function infoOf(id: string, { name }: Manifest, { file, author, licence }: PackFile): SoundInfo {
  const stem = file.replace(/\.\w+$/, "");
  return {
    id: `${id}:${stem}`,
    name: titleOf(stem),
    category: `${name} recordings`,
    credit: `${author} (${licence})`,
    endless: true,
  };
}

/** Lists and installs packs of recordings. Nothing is downloaded until `install` is called. */
export class Packs {
  readonly #downloads = new Map<string, { done: Promise<void>; receivedBytes: number }>();

  /** Keeps each pack in a subfolder of `folder`. If `folder` is null, no pack can be installed. */
  constructor(readonly folder: string | null) {}

  /** Every pack, installed or not. */
  list(): Promise<PackInfo[]> {
    return Promise.all(
      Object.entries(MANIFESTS).map(async ([id, manifest]) => ({
        id,
        name: manifest.name,
        bytes: manifest.files.reduce((sum, { bytes }) => sum + bytes, 0),
        installed: (await this.#soundsOf(id)).length === manifest.files.length,
        receivedBytes: this.#downloads.get(id)?.receivedBytes ?? null,
        creditsUrl: manifest.creditsUrl,
        sounds: manifest.files.map((file) => infoOf(id, manifest, file)),
      })),
    );
  }

  /**
   * Downloads a pack, unless it is already installed and intact. The pack appears whole or not at
   * all.
   */
  async install(id: string, onProgress?: (receivedBytes: number) => void): Promise<void> {
    const { folder } = this;
    if (!Object.hasOwn(MANIFESTS, id)) {
      const known = Object.keys(MANIFESTS).join(", ");
      throw new MixerError("unknown", `There is no pack ${quote(id)}. The packs are: ${known}.`);
    }
    if (!folder) {
      throw new MixerError("storage", "There is no data folder. Set STILLPOINT_DATA_PATH.");
    }
    if (!this.#downloads.has(id)) {
      const progress = (bytes: number): void => {
        download.receivedBytes = bytes;
        onProgress?.(bytes);
      };
      const done = import("./pack_install.ts").then(({ installPack }) =>
        installPack(MANIFESTS[id]!, join(folder, id), progress)
      );
      const download = { receivedBytes: 0, done: done.finally(() => this.#downloads.delete(id)) };
      this.#downloads.set(id, download);
    }
    await this.#downloads.get(id)!.done;
  }

  /** @ignore */
  async sounds(): Promise<PackSound[]> {
    return (await Promise.all(Object.keys(MANIFESTS).map((id) => this.#soundsOf(id)))).flat();
  }

  async #soundsOf(id: string): Promise<PackSound[]> {
    const manifest = MANIFESTS[id]!, sounds: PackSound[] = [];
    for (const file of this.folder ? manifest.files : []) {
      const path = join(this.folder!, id, file.file);
      if (await Deno.stat(path).catch(() => null)) {
        sounds.push({ info: infoOf(id, manifest, file), path, gainDb: LUFS - file.lufs });
      }
    }
    return sounds;
  }
}

import { join } from "node:path";
import { messageOf } from "../../api/error.ts";
import { layerList } from "../checks.ts";
import { readJson, updateJson } from "../storage/json_file.ts";
import type { Mixer } from "../mixer.ts";
import type { LayerSettings, MixerState } from "../types.ts";

/**
 * The mix is saved this long after a change, since a slider makes many changes and layers may end
 * one by one.
 */
const SETTLE_MS = 1000;

interface Saved extends Pick<MixerState, "masterVolume" | "deviceId"> {
  /** The last layers that played, even if they have since been stopped. */
  layers: LayerSettings[];
  playing: boolean;
  timerEndsAt: string | null;
}

/** Keeps `last-mix.json`, beside the presets, in step with a mixer. */
export class LastMix implements AsyncDisposable {
  #saved: Saved = {
    layers: [],
    playing: false,
    timerEndsAt: null,
    masterVolume: 1,
    deviceId: "default",
  };
  #timer: ReturnType<typeof setTimeout> | undefined;
  #writing: Promise<void> = Promise.resolve();
  #stopListening = (): void => {};

  private constructor(
    readonly mixer: Mixer,
    readonly path: string,
    readonly warn: (message: string) => void,
  ) {}

  /**
   * Starts saving a mixer's state. With `resume`, the saved mix is first restored, unless its sleep
   * timer has run out.
   */
  static async open(
    mixer: Mixer,
    resume: boolean,
    warn: (message: string) => void,
  ): Promise<LastMix> {
    const last = new LastMix(mixer, join(mixer.presets.folder, "last-mix.json"), warn);
    const found = Object(
      await readJson(last.path).catch(() => warn("The last mix could not be read.")),
    );
    if (layerList.safeParse(found.layers).success) last.#saved = { ...last.#saved, ...found };
    if (resume) {
      await last.#resume().catch((error) =>
        warn(`The last mix could not be resumed: ${messageOf(error)}`)
      );
    }
    last.#stopListening = mixer.onChange(() =>
      last.#timer ??= setTimeout(() => last.#save(), SETTLE_MS)
    );
    return last;
  }

  get layers(): LayerSettings[] {
    return this.#saved.layers;
  }

  /** Stops following the mixer, so that a shutdown is not saved as a stopped mix. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopListening();
    if (this.#timer !== undefined) this.#save();
    await this.#writing;
  }

  async #resume(): Promise<void> {
    const { layers, playing, timerEndsAt, masterVolume, deviceId } = this.#saved;
    await this.mixer.setMasterVolume(masterVolume, 0);
    // A device that has been chosen for this run wins over the one that was saved.
    if (this.mixer.state.deviceId === "default") {
      await this.mixer.setDevice(deviceId).catch((error) => this.warn(messageOf(error)));
    }
    const remainingMs = timerEndsAt ? Date.parse(timerEndsAt) - Date.now() : Infinity;
    if (!playing || !(remainingMs >= 1)) return;
    await this.mixer.load(layers);
    if (timerEndsAt) await this.mixer.setTimer(remainingMs);
  }

  #save(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { layers, paused, timer, masterVolume, deviceId } = this.mixer.state;
    const next = {
      layers: layers.length > 0 ? layerList.parse(layers) : this.layers,
      playing: layers.length > 0 && !paused,
      timerEndsAt: timer?.endsAt ?? null,
      masterVolume,
      deviceId,
    };
    if (JSON.stringify(next) === JSON.stringify(this.#saved)) return;
    this.#saved = next;

    this.#writing = updateJson(this.path, () => this.#saved).catch((error) =>
      this.warn(messageOf(error))
    );
  }
}

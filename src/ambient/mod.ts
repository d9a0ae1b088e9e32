/**
 * An ambient mixer on top of an engine: layers, a catalog of sounds, presets and a sleep timer.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 * import { Mixer } from "@sonal/sonal/ambient";
 *
 * const mixer = new Mixer(new SonicEngine());
 * await mixer.add("heavy-rain", { volume: 0.6, fadeMs: 3000 });
 * await mixer.setTimer(45 * 60_000);
 * ```
 *
 * @module
 */
import "../support/deno_version.ts";

export type { SoundInfo } from "../api/sources.ts";
export {
  Catalog,
  type CatalogListing,
  type CatalogOptions,
  type Playable,
} from "./sounds/catalog.ts";
export { MixerError } from "./error.ts";
export type { AnnouncementOptions, Announcements } from "./announcements/announcements.ts";
export type { Access } from "../queue/access.ts";
export { type MediaOptions, Mixer, type MixerOptions } from "./mixer.ts";
export { Packs } from "./sounds/packs.ts";
export { PresetStore } from "./presets/preset_store.ts";
export { Schedules, type WatchOptions } from "./schedules/schedules.ts";
export { StationStore } from "./stations/station_store.ts";
export type { Station, StationChanges } from "./stations/types.ts";
export { STARTERS } from "./presets/starters.ts";
export type * from "./schedules/types.ts";
export type * from "./types.ts";
export type { Chapter } from "../queue/queue.ts";

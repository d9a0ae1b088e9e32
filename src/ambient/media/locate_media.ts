import { resolve } from "node:path";
import { type Access, Guard } from "../../queue/access.ts";
import { locate } from "../../sources/decode/locate.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import type { StationStore } from "../stations/station_store.ts";

/** What a media's `source` turned out to name. */
export interface Located {
  /** The source in the form that is stored, which means the same from any working folder. */
  source: string;
  /** The path or URL to open. */
  reference: string;
  stationName?: string;
}

/** Finds the saved station, URL, file or folder that `source` names. Throws unless it may be played. */
export async function locateMedia(
  source: string,
  stations: StationStore,
  access: Access = { allowUrl: true },
): Promise<Located> {
  const guard = new Guard(access), isUrl = /^(https?|file):\//i.test(source);
  const isBare = !/[\\/]|\.\w{2,4}$/.test(source);
  // A damaged file of stations must not keep a path from playing.
  const station = isUrl
    ? null
    : await stations.find(source).catch((error) => isBare ? Promise.reject(error) : null);
  if (station) {
    await guard.resolve(station.url);
    return { source: station.name, reference: station.url, stationName: station.name };
  }
  await guard.resolve(source).catch((error) => {
    if (!isBare) throw error;
    throw new MixerError(
      "unknown",
      `There is no saved station ${quote(source)}. A file or a folder needs its whole path.`,
    );
  });
  const location = locate(source),
    reference = isUrl || "url" in location ? source : resolve(access.cwd ?? "", source);
  return { source: reference, reference };
}

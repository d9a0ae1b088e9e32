import type { Signal } from "@preact/signals";
import type { SoundInfo } from "../../../src/api/sources.ts";
import { ApiError, complain, request } from "./requests.ts";
import {
  allowed,
  catalog,
  connection,
  devices,
  isPlaying,
  levels,
  packs,
  presets,
  schedules,
  starters,
  stations,
} from "./store.ts";

const LEVELS_MS = 150, RETRY_MS = 1500;

let latestRound = 0;

/** Fetches the lists. The state holds only a revision that says when they have changed. */
export function loadLists(): void {
  const round = ++latestRound;
  async function load<Answer>(path: string, keep: (answer: Answer) => unknown): Promise<void> {
    if (round !== latestRound || connection.value !== "open") return;
    try {
      const answer = await request<Answer>("GET", path);
      if (round === latestRound) keep(answer);
    } catch (error) {
      if (!(error instanceof ApiError)) setTimeout(load, RETRY_MS, path, keep);
      else if (path !== "devices") complain(error);
    }
  }
  void load<{ sounds: SoundInfo[] }>("sounds", ({ sounds }) => catalog.value = sounds);
  const lists: Record<string, Signal> = {
    starters,
    presets,
    schedules,
    stations,
    packs,
    devices,
    files: allowed,
  };
  for (const [path, list] of Object.entries(lists)) void load(path, (all) => list.value = all);
}

export async function followLevels(): Promise<void> {
  const wanted = isPlaying.value && !document.hidden && connection.value === "open";
  levels.value = wanted
    ? await request<Record<string, number>>("GET", "levels").catch(() => ({}))
    : {};
  setTimeout(followLevels, LEVELS_MS);
}

import { computed, signal } from "@preact/signals";
import type { Schedule } from "../../src/ambient/schedules/types.ts";
import type { MixerState, PackInfo, Preset } from "../../src/ambient/types.ts";
import type { SoundInfo } from "../../src/api/sources.ts";

type Undo = (() => unknown) | undefined;

const LEVELS_MS = 150;
/**
 * This interval keeps sliders under the server's limit of 120 changes in 10 s, with room left for
 * clicks.
 */
const SLIDER_MS = 125;

export const BINAURAL: SoundInfo[] = [["Sleep", 2], ["Calm", 6], ["Focus", 14]].map((
  [name, beat],
) => ({
  id: `binaural:200:${beat}`,
  name: `${name} Beat, ${beat} Hz`,
  category: "Binaural",
}));

export const mix = signal<MixerState>({
  layers: [],
  media: null,
  others: [],
  alarm: null,
  announcements: [],
  deviceId: "default",
  masterVolume: 1,
  timer: null,
  error: null,
});
/** When the sleep timer ends by the browser's clock, which may differ from the server's. */
export const timerEndsAt = signal<number | null>(null);
export const connection = signal<"opening" | "open" | "lost">("opening");
export const notice = signal<{ text: string; isError: boolean; undo?: Undo } | null>(null);
export const levels = signal<Record<string, number>>({});
export const catalog = signal<SoundInfo[]>([]);
export const presets = signal<Preset[]>([]);
export const schedules = signal<Schedule[]>([]);
export const packs = signal<PackInfo[]>([]);
export const starters = signal<Preset[]>([]);
export const devices = signal<{ device_id: string; name: string; is_default: boolean }[]>([]);
export const lastMix = signal<Preset["layers"]>([]);

export const sounds = computed(
  () => [...catalog.value, ...catalog.value.length > 0 ? BINAURAL : []],
);
export const isPlaying = computed(() => mix.value.layers.length > 0 && !mix.value.paused);

export function soundOf(id: string): SoundInfo {
  const [, beat] = beatOf(id) ?? [];
  return sounds.value.find((sound) => sound.id === id) ??
    (beat
      ? { id, name: `Binaural Beat, ${beat} Hz`, category: "Binaural" }
      : { id, name: id, category: "Custom" });
}

/** The pitch and the beat of a binaural sound, in Hz. */
export function beatOf(id: string): [pitch: number, beat: number] | null {
  const [found, pitch = 200, beat = 6] = /^binaural(?::([\d.]+):([\d.]+))?$/.exec(id) ?? [];
  return found ? [Number(pitch), Number(beat)] : null;
}

export class ApiError extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

export async function request<Answer>(
  method: string,
  path: string,
  body?: object,
): Promise<Answer> {
  const response = await fetch(`api/${path}`, {
    method,
    body: body instanceof Blob ? body : body ? JSON.stringify(body) : null,
  })
    .catch(() => Promise.reject(new Error("The server cannot be reached.")));
  const answer = await response.json();
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

export function inform(text: string, undo?: Undo): void {
  notice.value = { text, isError: false, undo };
}

export function complain(error: unknown): void {
  notice.value = { text: (error as Error).message, isError: true };
}

/** Sends a change, and resolves to whether it succeeded. The new state arrives as an event. */
export function send(path: string, body?: object, method = "POST"): Promise<boolean> {
  return request(method, path, body).then(() => true, (error) => (complain(error), false));
}

/** Pauses, carries on, or starts the last mix again. */
export function togglePlaying(): void {
  if (mix.value.layers.length > 0) send(isPlaying.value ? "pause" : "resume");
  else if (lastMix.value.length > 0) send("mix", { layers: lastMix.value });
}

const waitingMoves = new Map<string, () => Promise<unknown>>();
let sendingMoves = false;

/** Sends only the newest value of each slider, and those of all sliders at a steady pace. */
export async function sendMove(key: string, path: string, body: object): Promise<void> {
  waitingMoves.set(key, () => send(path, body));
  if (sendingMoves) return;
  sendingMoves = true;
  for (const [key, move] of waitingMoves) {
    waitingMoves.delete(key);
    await Promise.all([move(), new Promise((resolve) => setTimeout(resolve, SLIDER_MS))]);
  }
  sendingMoves = false;
}

export function loadDevices(): void {
  request<typeof devices.value>("GET", "devices").then((list) => devices.value = list, () => {});
}

let listsRound = 0;

/**
 * Fetches the sounds, presets, schedules and packs. The state holds only a revision that says when
 * they have changed.
 */
export async function loadLists(): Promise<void> {
  const round = ++listsRound;
  const load = <List>(path: string, keep: (list: List) => unknown): Promise<unknown> =>
    request<List>("GET", path).then(
      (list) => round === listsRound && keep(list),
      (error) => error instanceof ApiError && complain(error),
    );
  await Promise.all([
    load<{ sounds: SoundInfo[] }>("sounds", ({ sounds }) => catalog.value = sounds),
    load<Preset[]>("presets", (list) => presets.value = list),
    load<Schedule[]>("schedules", (list) => schedules.value = list),
    load<PackInfo[]>("packs", (list) => packs.value = list),
  ]);
}

export async function followLevels(): Promise<void> {
  const wanted = isPlaying.value && !document.hidden && connection.value === "open";
  levels.value = wanted
    ? await request<Record<string, number>>("GET", "levels").catch(() => ({}))
    : {};
  setTimeout(followLevels, LEVELS_MS);
}

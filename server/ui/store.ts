import { computed, signal } from "@preact/signals";
import type { MixerState, Preset } from "../../src/ambient/types.ts";
import type { SoundInfo } from "../../src/api/sources.ts";

const RECONNECT_MS = 1500;
const LEVELS_MS = 150;
/** Under the server's 120 changes in 10 s, with room left for clicks. */
const SLIDER_MS = 125;
const LISTS_MS = 700;

export const BINAURAL: SoundInfo[] = [["Sleep", 2], ["Calm", 6], ["Focus", 14]].map((
  [name, beat],
) => ({
  id: `binaural:200:${beat}`,
  name: `${name} Beat, ${beat} Hz`,
  category: "Binaural",
}));

export const mix = signal<MixerState>({
  layers: [],
  deviceId: "default",
  masterVolume: 1,
  timer: null,
  error: null,
});
/** By this machine's clock, which may not agree with the server's. */
export const timerEndsAt = signal<number | null>(null);
export const connection = signal<"opening" | "open" | "lost">("opening");
export const notice = signal<{ text: string; isError: boolean } | null>(null);
export const levels = signal<Record<string, number>>({});
export const catalog = signal<SoundInfo[]>([]);
export const presets = signal<Preset[]>([]);
export const starters = signal<Preset[]>([]);
export const devices = signal<{ device_id: string; name: string; is_default: boolean }[]>([]);
export const lastMix = signal<Preset["layers"]>([]);

export const sounds = computed(
  () => [...catalog.value, ...catalog.value.length > 0 ? BINAURAL : []],
);
export const isPlaying = computed(() => mix.value.layers.length > 0 && !mix.value.paused);

export function soundOf(id: string): SoundInfo {
  return sounds.value.find((sound) => sound.id === id) ?? { id, name: id, category: "Custom" };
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
    body: body instanceof Blob ? body : body && JSON.stringify(body),
  })
    .catch(() => Promise.reject(new Error("The server cannot be reached.")));
  const answer = await response.json();
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

export function complain(error: unknown): void {
  notice.value = { text: (error as Error).message, isError: true };
}

/** Makes a change, and says whether it worked. Its effect comes back as an event. */
export function send(path: string, body?: object, method = "POST"): Promise<boolean> {
  return request(method, path, body).then(() => true, (error) => (complain(error), false));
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

let listsTimer: ReturnType<typeof setTimeout> | undefined;

/** These are not part of the state, but the server sends that again whenever one of them changes. */
function loadLists(): void {
  listsTimer = undefined;
  request<{ sounds: SoundInfo[] }>("GET", "sounds").then(
    ({ sounds }) => catalog.value = sounds,
    () => {},
  );
  request<Preset[]>("GET", "presets").then(
    (list) => presets.value = list,
    (error) => error instanceof ApiError && complain(error),
  );
  request<Preset>("GET", "last-mix").then(({ layers }) => lastMix.value = layers, () => {});
}

export function connect(): void {
  const events = new EventSource("api/events");
  events.onopen = () => {
    connection.value = "open";
    loadLists();
    loadDevices();
    request<Preset[]>("GET", "starters").then((list) => starters.value = list, () => {});
  };
  events.onmessage = ({ data }) => {
    const { timer } = mix.value = JSON.parse(data) as MixerState;
    timerEndsAt.value = timer && Date.now() + timer.remainingMs;
    listsTimer ??= setTimeout(loadLists, LISTS_MS);
  };
  // A browser gives up for good after some kinds of failure, so this does the retrying.
  events.onerror = () => {
    events.close();
    connection.value = "lost";
    // After a restart the server may want a new token, and no retry would find that out.
    request("GET", "health").catch((error) => error instanceof ApiError && complain(error));
    setTimeout(connect, RECONNECT_MS);
  };
}

export async function followLevels(): Promise<void> {
  const wanted = isPlaying.value && !document.hidden && connection.value === "open";
  levels.value = wanted
    ? await request<Record<string, number>>("GET", "levels").catch(() => ({}))
    : {};
  setTimeout(followLevels, LEVELS_MS);
}

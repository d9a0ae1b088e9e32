import { computed, effect, signal } from "@preact/signals";
import type { Schedule } from "../../../src/ambient/schedules/types.ts";
import type { Station } from "../../../src/ambient/stations/types.ts";
import type { MixerState, PackInfo, Preset } from "../../../src/ambient/types.ts";
import type { SoundInfo } from "../../../src/api/sources.ts";
import type { DownloadProgress } from "../../../src/api/speech.ts";
import { titleFromId } from "../text/wording.ts";

/** What the server's socket sends after each change. */
export interface PageState extends MixerState {
  revision: number;
  download: DownloadProgress | null;
}

/** The entries of a folder, or with no `path`, the folders that the server may play from. */
export interface Listing {
  path: string | null;
  parent: string | null;
  entries: { name: string; path: string; kind: "folder" | "file" }[];
  truncated: boolean;
  allowUrl: boolean;
}

export const BINAURAL: SoundInfo[] = [["Sleep", 2], ["Calm", 6], ["Focus", 14]].map((
  [name, beat],
) => ({
  id: `binaural:200:${beat}`,
  name: `${name} Beat, ${beat} Hz`,
  category: "Binaural",
}));

export const mix = signal<PageState>({
  layers: [],
  media: null,
  others: [],
  alarm: null,
  announcements: [],
  deviceId: "default",
  masterVolume: 1,
  timer: null,
  error: null,
  revision: -1,
  download: null,
});
/** When the state arrived, by the browser's clock, which may differ from the server's. */
export const receivedAt = signal(0);
/** The connection is "locked" when the server wants a token that this browser does not have. */
export const connection = signal<"opening" | "open" | "lost" | "locked">("opening");
export const levels = signal<Record<string, number>>({});
export const catalog = signal<SoundInfo[]>([]);
export const presets = signal<Preset[]>([]);
export const schedules = signal<Schedule[]>([]);
export const stations = signal<Station[]>([]);
export const allowed = signal<Listing | null>(null);
export const packs = signal<PackInfo[]>([]);
export const starters = signal<Preset[]>([]);
export const devices = signal<{ device_id: string; name: string; is_default: boolean }[]>([]);
export const lastMix = signal<Pick<Preset, "layers" | "media">>({ layers: [] });

export const sounds = computed(
  () => [...catalog.value, ...catalog.value.length > 0 ? BINAURAL : []],
);
/** Whether the mix has layers or media, which are what a preset can hold. */
export const hasMix = computed(() => mix.value.layers.length > 0 || mix.value.media !== null);
export const isIdle = computed(() => !hasMix.value && mix.value.others.length === 0);
export const isPlaying = computed(() => !isIdle.value && !mix.value.paused);
export const hasLastMix = computed(() => lastMix.value.layers.length > 0 || !!lastMix.value.media);
export const timerEndsAt = computed(() =>
  mix.value.timer && receivedAt.value + mix.value.timer.remainingMs
);

/** The names of the user's sounds are kept, so that a preset can name one that has been deleted. */
const ownNames = new Map<string, string>(JSON.parse(localStorage.getItem("names") ?? "[]"));
effect(() => {
  for (const { id, name } of catalog.value) if (isOwn(id)) ownNames.set(id, name);
  localStorage.setItem("names", JSON.stringify([...ownNames].slice(-1000)));
});

export function isOwn(soundId: string): boolean {
  return soundId.startsWith("custom:");
}

export function soundOf(id: string): SoundInfo {
  const [, beat] = beatOf(id) ?? [];
  return sounds.value.find((sound) => sound.id === id) ??
    (beat
      ? { id, name: `Binaural Beat, ${beat} Hz`, category: "Binaural" }
      : { id, name: ownNames.get(id) ?? titleFromId(id), category: "Custom" });
}

export function isMissing(soundId: string): boolean {
  return catalog.value.length > 0 && !beatOf(soundId) &&
    !catalog.value.some(({ id }) => id.normalize() === soundId.normalize());
}

/** The pack that has to be downloaded before all of these sounds can play, if there is one. */
export function packFor(soundIds: string[]): PackInfo | undefined {
  return packs.value.find(({ installed, sounds }) =>
    !installed && sounds.some(({ id }) => soundIds.includes(id) && isMissing(id))
  );
}

/** The pitch and the beat of a binaural sound, in Hz. */
export function beatOf(id: string): [pitch: number, beat: number] | null {
  const [found, pitch = 200, beat = 6] = /^binaural(?::([\d.]+):([\d.]+))?$/.exec(id) ?? [];
  return found ? [Number(pitch), Number(beat)] : null;
}

/** The media's position just now. The server sends it only when something else changes. */
export function mediaPosition(): number {
  const { media } = mix.value;
  if (!media) return 0;
  const isMoving = !media.paused && !media.waiting && connection.value === "open";
  const sinceMs = isMoving ? (Date.now() - receivedAt.value) * media.speed : 0;
  return Math.min(media.positionMs + sinceMs, media.durationMs ?? Infinity);
}

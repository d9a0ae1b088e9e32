// The changes to the mix that more than one part of the page can make.
import type { Layer, LayerSettings, MediaState, Preset } from "../../../src/ambient/types.ts";
import { type Setting, setting } from "./moves.ts";
import { ApiError, attempt, pathTo, request, send } from "./requests.ts";
import {
  hasLastMix,
  hasMix,
  isIdle,
  isPlaying,
  mediaPosition,
  mix,
  soundOf,
  timerEndsAt,
} from "./store.ts";
import { undoable } from "./undo.ts";

const FADE_MS = 900;

type Revert = () => Promise<unknown>;

export const masterVolume = (): Setting =>
  setting("master", mix.value.masterVolume, (level) => send("volume/master", { level }));

/** Carries on after a pause, or starts the last mix again. */
export function play(): unknown {
  return isIdle.value ? hasLastMix.value && send("last-mix/play") : send("resume");
}

export function togglePlaying(): unknown {
  return isPlaying.value ? send("pause") : play();
}

/** Starts a layer. It is no failure if an earlier tap, or another tab, has just started it. */
function startLayer(layer: Partial<LayerSettings>): Promise<unknown> {
  return request("POST", "layers/add", { ...layer, fadeMs: FADE_MS }).catch((error) => {
    if (!/already playing/.test(error.message)) throw error;
  });
}

export function addSound(soundId: string): Promise<boolean> {
  return attempt(startLayer({ soundId }));
}

export function removeLayer({ soundId, volume, swell, tone }: Layer): Promise<boolean> {
  const removing = request("POST", "layers/remove", { playbackId: soundId, fadeMs: FADE_MS })
    .catch((error) => {
      if (!(error instanceof ApiError && error.status === 404)) throw error;
    });
  const revert = keepingPause(() => startLayer({ soundId, volume, swell, tone }));
  return undoable(`Removed ${soundOf(soundId).name}.`, removing, revert);
}

/** Whatever is added to a paused mix resumes it, which an undo must not do. */
function keepingPause(revert: Revert): Revert {
  const wasPaused = mix.value.paused;
  return async () => {
    const staysPaused = wasPaused && !isPlaying.value;
    await revert();
    if (staysPaused) await request("POST", "pause");
  };
}

function playFrom(media: MediaState, positionMs: number): Promise<unknown> {
  const { source, volume, speed, shuffle, index, durationMs } = media;
  // A shuffled list gets a new order, in which the index would name another track.
  const from = !shuffle && { index, positionMs: durationMs === null ? 0 : Math.round(positionMs) };
  return request("POST", "media", { source, volume, speed, shuffle, ...from });
}

/** Returns a function that puts the media back as it is now, at the place that it has reached. */
function mediaAsNow(): Revert {
  const { media } = mix.value, positionMs = mediaPosition();
  if (media) return () => playFrom(media, positionMs);
  return async () => mix.value.media && await request("DELETE", "media");
}

function layersAsNow(): Revert {
  const { layers } = mix.value;
  return () => request("POST", "mix", { layers });
}

/** Returns a function that gives the timer back the end that it has now. */
export function timerAsNow(): Revert {
  const endsAt = timerEndsAt.value;
  return async () => {
    if (endsAt === null) await request("DELETE", "timer");
    else if (endsAt > Date.now()) {
      await request("POST", "timer", { durationMs: endsAt - Date.now() });
    }
  };
}

/** Makes a change that replaces parts of the mix. It can be undone if there was a mix to lose. */
function replacing(text: string, parts: Revert[], change: Promise<unknown>): Promise<boolean> {
  if (!hasMix.value) return attempt(change);
  const revert = keepingPause(async () => {
    for (const part of parts) await part();
  });
  return undoable(text, change, revert);
}

export function playLayers(name: string, layers: LayerSettings[]): Promise<boolean> {
  return replacing(`Changed to ${name}.`, [layersAsNow()], request("POST", "mix", { layers }));
}

export function playPreset({ id, name, media }: Preset): Promise<boolean> {
  const parts = [layersAsNow(), ...media ? [mediaAsNow()] : []];
  return replacing(
    `Changed to “${name}”.`,
    parts,
    request("POST", `${pathTo("presets", id)}/load`),
  );
}

/** Plays a station, a file or a folder at the volume that the media has now. */
export function playMedia(name: string, source: string, shuffle = false): Promise<boolean> {
  const { media } = mix.value;
  const starting = request("POST", "media", { source, shuffle, volume: media?.volume });
  return media ? replacing(`Changed to “${name}”.`, [mediaAsNow()], starting) : attempt(starting);
}

export function stopMedia({ name }: MediaState): Promise<boolean> {
  return replacing(`Stopped “${name}”.`, [mediaAsNow()], request("DELETE", "media"));
}

/** Jumps to another place in the media. The place that was left can be had back. */
export function jump(text: string, path: string, body?: object): Promise<boolean> {
  const { source, index } = mix.value.media!, positionMs = Math.round(mediaPosition());
  const restart = keepingPause(mediaAsNow());
  return undoable(text, request("POST", path, body), () => {
    const isSameTrack = mix.value.media?.source === source && mix.value.media.index === index;
    return isSameTrack ? request("POST", "media/seek", { positionMs }) : restart();
  });
}

export function stopAll(): Promise<boolean> {
  const parts = [layersAsNow(), mediaAsNow(), timerAsNow()];
  return replacing("Stopped everything.", parts, request("POST", "stop-all"));
}

// The two interfaces of MPRIS 2.2, whose times are in microseconds.
import { printable } from "../../src/support/text.ts";
import type { BusInterface, Variant } from "./bus_object.ts";
import { type Controlled, MAX_SPEED, MIN_SPEED, type NowPlaying } from "./controlled.ts";
import { BusError } from "./session_bus.ts";

export const ROOT = "org.mpris.MediaPlayer2", PLAYER = `${ROOT}.Player`;
const NO_TRACK = "/org/mpris/MediaPlayer2/TrackList/NoTrack";

/** The player's state, with a number that rises for each new track. */
export interface Shown extends NowPlaying {
  trackNumber: number;
}

export const microseconds = (ms: number): number => Math.round(1000 * ms);

const clamp = (value: number, min: number, max: number): number =>
  Math.max(min, Math.min(max, value));

const trackId = ({ track, trackNumber }: Shown): string =>
  track ? `/sonal/track/${trackNumber}` : NO_TRACK;

function metadata(shown: Shown): [string, Variant][] {
  const entries: [string, Variant][] = [["mpris:trackid", ["o", trackId(shown)]]];
  if (!shown.track) return entries;
  const { title, artist, durationMs } = shown.track;
  entries.push(["xesam:title", ["s", printable(title)]]);
  if (artist) entries.push(["xesam:artist", ["as", [printable(artist)]]]);
  if (durationMs !== null) entries.push(["mpris:length", ["x", microseconds(durationMs)]]);
  return entries;
}

export function rootInterface(player: Controlled): BusInterface<Shown> {
  const mimeTypes = ["mpeg", "flac", "ogg", "x-wav", "x-mpegurl", "x-scpls"];
  return {
    methods: { Raise: { run() {} }, Quit: { run() {} } },
    properties: {
      Identity: { type: "s", get: () => "Sonal" },
      CanQuit: { type: "b", get: () => false },
      CanRaise: { type: "b", get: () => false },
      HasTrackList: { type: "b", get: () => false },
      SupportedUriSchemes: { type: "as", get: () => player.open ? ["file", "http", "https"] : [] },
      SupportedMimeTypes: {
        type: "as",
        get: () => player.open ? mimeTypes.map((type) => `audio/${type}`) : [],
      },
    },
  };
}

/** As MPRIS asks, a command that makes no sense just now does nothing, and is not an error. */
export function playerInterface(
  player: Controlled,
  read: () => Promise<Shown>,
): BusInterface<Shown> {
  const Play = async (): Promise<unknown> => {
    const { status, canPlay } = await read();
    return status !== "Playing" && canPlay && player.play();
  };
  const Pause = async (): Promise<unknown> => (await read()).status === "Playing" && player.pause();
  const Next = async (): Promise<unknown> => (await read()).canGoNext && player.next();

  async function seek(offset: bigint): Promise<unknown> {
    const { canSeek, positionMs, track } = await read();
    if (!canSeek) return;
    const wantedMs = Math.max(0, positionMs + Number(offset) / 1000);
    return wantedMs > (track?.durationMs ?? Infinity) ? Next() : player.seek(wantedMs);
  }

  async function setPosition(id: string, position: bigint): Promise<unknown> {
    const shown = await read(), wantedMs = Number(position) / 1000;
    const isWithin = wantedMs >= 0 && wantedMs <= (shown.track?.durationMs ?? Infinity);
    return shown.canSeek && id === trackId(shown) && isWithin && player.seek(wantedMs);
  }

  async function setRate(rate: number): Promise<unknown> {
    if (rate === 0) return Pause();
    return (await read()).speed !== null && player.setSpeed(clamp(rate, MIN_SPEED, MAX_SPEED));
  }

  function openUri(uri: string): Promise<unknown> {
    if (player.open) return player.open(uri);
    throw new BusError("NotSupported", "Only `sonal serve` can be told what to open.");
  }

  return {
    methods: {
      Play: { run: Play },
      Pause: { run: Pause },
      PlayPause: { run: async () => (await read()).status === "Playing" ? Pause() : Play() },
      Stop: { run: () => player.stop() },
      Next: { run: Next },
      Previous: { run: async () => (await read()).canGoPrevious && player.previous() },
      Seek: { takes: ["x"], run: seek },
      SetPosition: { takes: ["o", "x"], run: setPosition },
      OpenUri: { takes: ["s"], run: openUri },
    },
    properties: {
      PlaybackStatus: { type: "s", get: ({ status }) => status },
      Metadata: { type: "a{sv}", get: metadata },
      Position: { type: "x", get: ({ positionMs }) => microseconds(positionMs) },
      Volume: {
        type: "d",
        get: ({ volume }) => volume,
        set: (volume) => player.setVolume(clamp(volume, 0, 1)),
      },
      Rate: { type: "d", get: ({ speed }) => speed ?? 1, set: setRate },
      MinimumRate: { type: "d", get: ({ speed }) => speed === null ? 1 : MIN_SPEED },
      MaximumRate: { type: "d", get: ({ speed }) => speed === null ? 1 : MAX_SPEED },
      CanGoNext: { type: "b", get: ({ canGoNext }) => canGoNext },
      CanGoPrevious: { type: "b", get: ({ canGoPrevious }) => canGoPrevious },
      CanPlay: { type: "b", get: ({ canPlay }) => canPlay },
      CanPause: { type: "b", get: ({ canPlay }) => canPlay },
      CanSeek: { type: "b", get: ({ canSeek }) => canSeek },
      CanControl: { type: "b", get: () => true },
    },
    signals: { Seeked: ["x"] },
  };
}

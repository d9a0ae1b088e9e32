import type { MixerState } from "../../src/ambient/types.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import { parseTime } from "../flags/values.ts";

const FADE_MS = 1000;

export type Ask = <Answer = MixerState>(
  method: string,
  path: string,
  body?: object,
) => Promise<Answer>;

/** Parses a volume, which is either a level or a step up or down from `current`. */
function levelOf(text: string, current = 0): number {
  const [, sign, number] = /^(up:|down:|)(\d+\.?\d*|\.\d+)$/.exec(text) ?? [];
  if (!(Number(number) <= 1)) {
    throw new UsageError(`${quote(text)} is not a volume from 0 to 1, or up:STEP or down:STEP.`);
  }
  const level = sign ? current + (sign === "up:" ? 1 : -1) * Number(number) : Number(number);
  return Math.max(0, Math.min(1, Math.round(1e6 * level) / 1e6));
}

/** The actions of `sonal ctl`, each with the min and max number of operands that it takes. */
export const ACTIONS: Record<
  string,
  [min: number, max: number, run: (ask: Ask, ...operands: string[]) => Promise<unknown>]
> = {
  status: [0, 0, () => Promise.resolve()],
  add: [1, 2, (ask, sound, written) => {
    const [, soundId = sound, volume = written] = /^(.+)=([^=]*)$/.exec(sound) ?? [];
    return ask("POST", "/layers/add", {
      soundId,
      volume: volume === undefined ? undefined : levelOf(volume),
      fadeMs: FADE_MS,
    });
  }],
  remove: [
    1,
    1,
    (ask, playbackId) => ask("POST", "/layers/remove", { playbackId, fadeMs: FADE_MS }),
  ],
  volume: [1, 2, async (ask, ...operands) => {
    const [level, sound] = operands.toReversed() as [string, string?];
    const { layers, masterVolume } = await ask("GET", "/state");
    if (!sound || sound === "master") {
      return ask("POST", "/volume/master", { level: levelOf(level, masterVolume) });
    }
    return ask("POST", "/layers/volume", {
      playbackId: sound,
      level: levelOf(level, layers.find(({ soundId }) => soundId === sound)?.volume),
    });
  }],
  preset: [
    1,
    Infinity,
    (ask, ...words) => ask("POST", `/presets/${encodeURIComponent(words.join(" "))}/load`),
  ],
  timer: [1, 1, (ask, time) => {
    const durationMs = time === "off" ? 0 : parseTime(time);
    if (durationMs === null) {
      throw new UsageError(`${quote(time)} is not a time such as 45m, or off.`);
    }
    return durationMs > 0 ? ask("POST", "/timer", { durationMs }) : ask("DELETE", "/timer");
  }],
  say: [
    1,
    Infinity,
    (ask, ...words) =>
      ask("POST", "/engine/play", { source: { kind: "synthesis", text: words.join(" ") } }),
  ],
  toggle: [
    0,
    0,
    async (ask) => ask("POST", (await ask("GET", "/state")).paused ? "/resume" : "/pause"),
  ],
  stop: [0, 0, (ask) => ask("POST", "/stop-all")],
};

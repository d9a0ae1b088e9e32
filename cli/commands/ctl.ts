import { optionalVariable } from "../../ffi/environment.ts";
import type { MixerState } from "../../src/ambient/types.ts";
import { quote } from "../../src/text.ts";
import { type Command, UsageError } from "../arguments.ts";
import { printData } from "../print.ts";
import { json, JSON_FLAG, table } from "../table.ts";
import { formatTime, parseTime } from "../values.ts";

const FADE_MS = 1000;
const TIMEOUT_MS = 15_000;

type Ask = <Answer = MixerState>(method: string, path: string, body?: object) => Promise<Answer>;

function connect(url: string, token: string | undefined): Ask {
  return async (method, path, body) => {
    const response = await fetch(`${url.replace(/\/$/, "")}/api${path}`, {
      method,
      headers: {
        "content-type": "application/json",
        ...token && { authorization: `Bearer ${token}` },
      },
      body: body && JSON.stringify(body),
      // The first speech waits for a download.
      signal: path.startsWith("/engine") ? null : AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error) => {
      if (error instanceof Deno.errors.NotCapable) throw error;
      throw new Error(`No server answers at ${quote(url)}. Start one with: sonal serve`);
    });
    const answer = await response.json().catch(() => null);
    if (response.ok && answer) return answer;
    if (response.status === 401) {
      const problem = token ? "refused the token" : "needs its token";
      throw new Error(`The server ${problem}. Give the one in its link as --token or SONAL_TOKEN.`);
    }
    throw new Error(
      answer?.error ?? `${quote(url)} answered ${response.status}, and not as a Sonal server does.`,
    );
  };
}

/** A level, or a step from `current`. */
function levelOf(text: string, current = 0): number {
  const [, sign, number] = /^(up:|down:|)(\d+\.?\d*|\.\d+)$/.exec(text) ?? [];
  if (!(Number(number) <= 1)) {
    throw new UsageError(`${quote(text)} is not a volume from 0 to 1, or up:STEP or down:STEP.`);
  }
  const level = sign ? current + (sign === "up:" ? 1 : -1) * Number(number) : Number(number);
  return Math.max(0, Math.min(1, Math.round(1e6 * level) / 1e6));
}

/** How many operands each takes at least and at most, and what it does. */
export const ACTIONS: Record<
  string,
  [least: number, most: number, run: (ask: Ask, ...operands: string[]) => Promise<unknown>]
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

function summary({ layers, masterVolume, paused, timer, deviceId, error }: MixerState): string {
  const percent = (level: number): string => `${Math.round(100 * level)}%`;
  return table([
    ["status", layers.length === 0 ? "stopped" : paused ? "paused" : "playing"],
    ["volume", percent(masterVolume)],
    ["device", deviceId],
    ...timer ? [["timer", formatTime(timer.remainingMs)]] : [],
    ...layers.map(({ soundId, volume }) => ["layer", `${soundId} ${percent(volume)}`]),
    ...error ? [["error", error.message]] : [],
  ]);
}

export const ctl: Command = {
  usage: "ctl ACTION [OPERAND...] [OPTIONS]",
  summary: "Control a running `sonal serve`",
  flags: {
    url: { value: "URL", help: "Default: SONAL_URL, or this machine" },
    port: { value: "PORT", help: "On this machine. Default: PORT, or 3456" },
    token: { value: "TOKEN", help: "Default: SONAL_TOKEN" },
    ...JSON_FLAG,
  },
  notes: `Actions:
  status                 add SOUND[=VOLUME]      preset NAME       say TEXT
  toggle (pause or not)  remove SOUND            timer TIME|off    stop
  volume [SOUND] LEVEL   LEVEL is 0 to 1, or a step such as up:0.05 or down:0.05

Example:
  sonal ctl preset deep-sleep && sonal ctl timer 45m`,
  async run({ operands: [name = "status", ...operands], flags }) {
    if (!Object.hasOwn(ACTIONS, name)) throw new UsageError(`There is no action ${quote(name)}.`);
    const [least, most, run] = ACTIONS[name]!;
    if (operands.length < least || operands.length > most) {
      throw new UsageError(`${name} was given ${operands.length} operands.`);
    }
    const local = `http://127.0.0.1:${flags.get("port") ?? optionalVariable("PORT") ?? 3456}`;
    const url = flags.get("url") ??
      (flags.has("port") ? local : optionalVariable("SONAL_URL") ?? local);
    const ask = connect(url, flags.get("token") ?? optionalVariable("SONAL_TOKEN"));
    await run(ask, ...operands);
    if (name !== "status" && !flags.has("json")) return 0;
    const state = await ask("GET", "/state");
    printData(flags.has("json") ? json(state) : summary(state));
    return 0;
  },
};

import { optionalVariable } from "../../src/support/environment.ts";
import type { Schedule } from "../../src/ambient/schedules/types.ts";
import type { MixerState } from "../../src/ambient/types.ts";
import { quote } from "../../src/support/text.ts";
import { JSON_FLAG, type Subcommand, UsageError } from "../flags/arguments.ts";
import { ACTIONS, type Ask } from "../ctl/actions.ts";
import { scheduleRow, wake, WAKE_FLAGS } from "../ctl/wake.ts";
import { printData } from "../terminal/print.ts";
import { json, table } from "../terminal/table.ts";
import { formatTime } from "../terminal/time.ts";
import { apiRequest } from "../../src/client/api_request.ts";

const TIMEOUT_MS = 15_000;

function connect(url: string, token: string | undefined): Ask {
  const root = url.replace(/\/$/, "");
  return async (method, path, body) => {
    // An engine command has no time limit, since the first speech waits for the model's download.
    const signal = path.startsWith("/engine") ? undefined : AbortSignal.timeout(TIMEOUT_MS);
    const reply = await apiRequest(root, path, { method, body, token, signal }).catch((error) => {
      if (error instanceof Deno.errors.NotCapable) throw error;
      throw new Error(`No server answers at ${quote(url)}. Start one with: sonal serve`);
    });
    if (reply.problem === null) return reply.answer as never;
    if (reply.status !== 401) throw new Error(reply.problem);
    const problem = token ? "refused the token" : "needs its token";
    throw new Error(`The server ${problem}. Give the one in its link as --token or SONAL_TOKEN.`);
  };
}

function summary(
  { layers, masterVolume, paused, timer, deviceId, error }: MixerState,
  schedules: Schedule[],
): string {
  const percent = (level: number): string => `${Math.round(100 * level)}%`;
  return table([
    ["status", layers.length === 0 ? "stopped" : paused ? "paused" : "playing"],
    ["volume", percent(masterVolume)],
    ["device", deviceId],
    ...timer ? [["timer", formatTime(timer.remainingMs)]] : [],
    ...layers.map((
      { soundId, volume, ...layer },
    ) => ["layer", `${soundId} ${percent(volume)}${layer.paused && !paused ? " (paused)" : ""}`]),
    ...schedules.map(scheduleRow),
    ...error ? [["error", error.message]] : [],
  ]);
}

export const ctl: Subcommand = {
  usage: "ctl ACTION [OPERAND...] [OPTIONS]",
  summary: "Control a running `sonal serve`",
  flags: {
    url: { value: "URL", help: "Default: SONAL_URL, or this machine" },
    port: { value: "PORT", help: "On this machine. Default: PORT, or 3456" },
    token: { value: "TOKEN", help: "Default: SONAL_TOKEN" },
    ...WAKE_FLAGS,
    ...JSON_FLAG,
  },
  notes: `Actions:
  status                 add SOUND[=VOLUME]      preset NAME       say TEXT
  toggle (pause or not)  remove SOUND            timer TIME|off    stop
  volume [SOUND] LEVEL   LEVEL is 0 to 1, or a step such as up:0.05 or down:0.05
  wake TIME WHAT         wake (lists them)       wake off TIME|all  wake skip|unskip [TIME]

Examples:
  sonal ctl preset deep-sleep && sonal ctl timer 45m
  sonal ctl wake 06:45 morning-woods --days mon-fri --fade-in 5m`,
  async run(args) {
    const { operands: [name = "status", ...operands], flags } = args;
    const local = `http://127.0.0.1:${flags.get("port") ?? optionalVariable("PORT") ?? 3456}`;
    const url = flags.get("url") ??
      (flags.has("port") ? local : optionalVariable("SONAL_URL") ?? local);
    const ask = connect(url, flags.get("token") ?? optionalVariable("SONAL_TOKEN"));
    if (name === "wake") {
      const { schedules, message } = await wake(ask, args, operands);
      printData(flags.has("json") ? json(schedules) : message);
      return 0;
    }
    if (!Object.hasOwn(ACTIONS, name)) throw new UsageError(`There is no action ${quote(name)}.`);
    const [min, max, run] = ACTIONS[name]!;
    if (operands.length < min || operands.length > max) {
      throw new UsageError(`${name} was given ${operands.length} operands.`);
    }
    await run(ask, ...operands);
    if (name !== "status" && !flags.has("json")) return 0;
    const state = await ask("GET", "/state");
    printData(
      flags.has("json")
        ? json(state)
        : summary(state, await ask<Schedule[]>("GET", "/schedules").catch(() => [])),
    );
    return 0;
  },
};

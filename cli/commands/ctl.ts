import type { Schedule } from "../../src/ambient/schedules/types.ts";
import type { Station } from "../../src/ambient/stations/types.ts";
import { optionalVariable } from "../../src/support/environment.ts";
import { printable } from "../../src/support/text.ts";
import { runAction } from "../ctl/actions.ts";
import { askAsGuest, connect } from "../ctl/connection.ts";
import { REPORTS, summary } from "../ctl/reports.ts";
import { wake, WAKE_FLAGS } from "../ctl/wake.ts";
import { JSON_FLAG, type Subcommand, UsageError } from "../flags/arguments.ts";
import { printData, writeStatus } from "../terminal/print.ts";
import { json, table } from "../terminal/table.ts";

export const ctl: Subcommand = {
  usage: "ctl ACTION [OPERAND...] [OPTIONS]",
  summary: "Control a running `sonal serve`",
  flags: {
    url: { value: "URL", help: "Default: SONAL_URL, or your own server on this machine" },
    port: { value: "PORT", help: "On this machine. Default: PORT, or 3456" },
    token: { value: "TOKEN", help: "Default: SONAL_TOKEN" },
    ...WAKE_FLAGS,
    volume: { value: "LEVEL", help: "For play and wake: from 0 to 1" },
    speed: { value: "SPEED", help: "For play and say" },
    shuffle: { help: "For play: in a random order" },
    index: { value: "NUMBER", help: "For play: the track to begin with, from 0" },
    position: { value: "TIME", help: "For play: where to begin" },
    voice: { value: "VOICE", help: "For say" },
    chime: { help: "For say: a chime before the words" },
    in: { value: "TIME", help: "For say: after this long" },
    wait: { help: "For say: end only when it has been said" },
    ...JSON_FLAG,
  },
  notes: `Actions:
  status                 add SOUND[=VOLUME]      preset NAME       save NAME
  pause, resume, toggle  remove SOUND|media      timer TIME|off    stop
  play SOURCE            next, previous          seek TIME         speed SPEED
  station (lists them)   station add URL NAME    station remove NAME
  say TEXT|-             cancel [ID]             snooze [TIME]     dismiss
  wake (lists them)      wake TIME WHAT          wake off [TIME]   wake skip|unskip [TIME]
  volume [SOUND|media] LEVEL

A SOURCE is a file, a folder, a playlist, a URL or a saved station. A LEVEL is 0 to 1 or a percentage,
or a step such as up:5%. A TIME reads as 45m, 1h30m or 1:30, and a bare number is seconds.

Examples:
  sonal ctl preset deep-sleep && sonal ctl timer 45m
  sonal ctl play ~/Books/emma.m4b --speed 1.25
  sonal ctl say "The tea is ready." --chime --in 4m
  sonal ctl wake 06:45 morning-woods --days mon-fri --fade-in 5m`,
  async run(args) {
    const { operands: [name = "status", ...operands], flags } = args;
    const local = `http://127.0.0.1:${flags.get("port") ?? optionalVariable("PORT") ?? 3456}`;
    const url = flags.get("url") ??
      (flags.has("port") ? local : optionalVariable("SONAL_URL") ?? local);
    const isNamed = flags.has("url") || flags.has("port") ||
      ["SONAL_URL", "PORT"].some(optionalVariable);
    using guest = isNamed ? null : await (await import("../session/guest.ts")).Guest.join();
    const ask = guest
      ? askAsGuest(guest)
      : connect(url, flags.get("token") ?? optionalVariable("SONAL_TOKEN"));
    if (name === "wake") {
      const { schedules, message } = await wake(ask, args, operands);
      printData(flags.has("json") ? json(schedules) : message);
      return 0;
    }
    if (name === "status") {
      if (operands.length > 0) throw new UsageError("status takes no operands.");
      const state = await ask("GET", "/state");
      const schedules = flags.has("json")
        ? []
        : await ask<Schedule[]>("GET", "/schedules").catch(() => []);
      return printData(flags.has("json") ? json(state) : summary(state, schedules)), 0;
    }
    const [[action, params], answer] = await runAction(ask, args);
    if (action === "list_stations") {
      const rows = (answer as Station[]).map(({ name, url }) => [name, url]);
      if (flags.has("json")) printData(json(answer));
      else if (rows.length > 0) printData(table(rows));
      else writeStatus("There are no stations. Save one with: sonal ctl station add URL NAME\n");
      return 0;
    }
    const state = await ask("GET", "/state");
    if (flags.has("json")) printData(json(state));
    else printData(printable(REPORTS[action]!({ ...params, ...answer as object }, state)));
    return 0;
  },
};

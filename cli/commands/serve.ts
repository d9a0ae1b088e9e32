import { optionalVariable } from "../../src/support/environment.ts";
import { ACCESS_FLAGS, accessOf } from "../flags/access_flags.ts";
import { refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { LATENCY_FLAG, latencyOf } from "../flags/latency_flag.ts";
import { checked } from "../flags/values.ts";
import { wholeNumber } from "../../src/backends/options.ts";

export const serve: Subcommand = {
  usage: "serve [OPTIONS]",
  summary: "Serve the mixer page, its REST API, the live stream and MCP",
  flags: {
    port: { value: "PORT", help: "Default: PORT, or 3456. 0 takes any free one" },
    host: { value: "ADDRESS", help: "Default 127.0.0.1. Use 0.0.0.0 to let a phone in" },
    token: {
      value: "TOKEN",
      help: "Default: SONAL_TOKEN. Beyond loopback, one is made if need be",
    },
    open: { help: "Open the page in a browser" },
    resume: { help: "Bring back the mix that was playing when it last stopped" },
    snapcast: { value: "HOST:PORT", help: "Play to a snapserver's TCP source" },
    "allow-host": { value: "NAME", help: "Another name that it is reached by (repeatable)" },
    ...LATENCY_FLAG,
    ...ACCESS_FLAGS,
  },
  notes: `Examples:
  sonal serve --open
  sonal serve --host 0.0.0.0 --resume`,
  async run(args) {
    refuseOperands(args);
    const { flags, repeated } = args;
    const text = flags.get("port") ?? optionalVariable("PORT") ?? "3456";
    const number = /^\d{1,5}$/.test(text) ? Number(text) : NaN;
    const port = checked("The port", wholeNumber(0, 65535), number, text);
    return (await import("../serve/run_server.ts")).runServer({
      port,
      hostname: flags.get("host") ?? "127.0.0.1",
      token: flags.get("token") ?? optionalVariable("SONAL_TOKEN"),
      open: flags.has("open"),
      resume: flags.has("resume"),
      snapcast: flags.get("snapcast"),
      latency: latencyOf(args),
      allowHosts: repeated.get("allow-host") ?? [],
      access: await accessOf(args),
    });
  },
};

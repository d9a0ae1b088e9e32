import { refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { SERVE_FLAGS, serveRequest } from "../flags/serve_flags.ts";

export const serve: Subcommand = {
  usage: "serve [OPTIONS]",
  summary: "Serve the mixer page, its REST API, the live stream and MCP",
  flags: SERVE_FLAGS,
  notes: `Examples:
  sonal serve --open
  sonal serve --host 0.0.0.0 --resume`,
  async run(args) {
    refuseOperands(args);
    const request = await serveRequest(args);
    return (await import("../serve/run_server.ts")).runServer(request);
  },
};

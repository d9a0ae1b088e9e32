import { ACCESS_FLAGS, accessOf } from "../flags/access_flags.ts";
import { refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { Interruption } from "../terminal/interruption.ts";
import { printData, printMessage } from "../terminal/print.ts";
import { json } from "../terminal/table.ts";

export const mcp: Subcommand = {
  usage: "mcp [OPTIONS]",
  summary: "Serve an assistant over MCP, on standard input and output",
  flags: {
    ...ACCESS_FLAGS,
    alone: { help: "Do not join a running `sonal serve`" },
    "print-config": { help: "Print the JSON that sets a desktop app up, and exit" },
  },
  notes: `With no --allow-dir, any local file may be played.

Examples:
  sonal mcp --print-config
  claude mcp add sonal -- sonal mcp --allow-dir ~/Music`,
  async run(args) {
    refuseOperands(args);
    const access = await accessOf(args);
    if (args.flags.has("print-config")) {
      printData(json((await import("../serve/mcp_setup.ts")).clientConfig(access)));
      return 0;
    }
    (await import("../launch/own_command.ts")).lengthenPath();
    using interruption = new Interruption();
    const [{ SonicEngine }, { Mixer }, { serveMcp }, { serverBackend }, { ToolRelay }] =
      await Promise.all([
        import("../../src/engine/sonic_engine.ts"),
        import("../../src/ambient/mixer.ts"),
        import("../../server/mcp/mod.ts"),
        import("../serve/server_backend.ts"),
        import("../session/tool_relay.ts"),
      ]);
    await using engine = new SonicEngine(serverBackend());
    await using mixer = new Mixer(engine, { wholeEngine: true, onWarning: printMessage });
    using relay = new ToolRelay(mixer, access, !args.flags.has("alone"));
    return await Promise.race([
      serveMcp({ engine, mixer, relay: relay.relay, ...access }).then(() => 0),
      interruption.status,
    ]);
  },
};

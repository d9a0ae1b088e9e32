import { ACCESS_FLAGS, accessOf } from "../access_flags.ts";
import { type Command, refuseOperands } from "../arguments.ts";
import { Interruption } from "../interruption.ts";

export const mcp: Command = {
  usage: "mcp [OPTIONS]",
  summary: "Serve an assistant over MCP, on standard input and output",
  flags: ACCESS_FLAGS,
  notes: `With no --allow-dir, any local file may be played.

Example:
  claude mcp add sonal -- sonal mcp --allow-dir ~/Music`,
  async run(args) {
    refuseOperands(args);
    const access = await accessOf(args);
    using interruption = new Interruption();
    const [{ SonicEngine }, { serveMcp }, { serverBackend }] = await Promise.all([
      import("../../src/engine/sonic_engine.ts"),
      import("../../server/mcp/mod.ts"),
      import("../server_backend.ts"),
    ]);
    await using engine = new SonicEngine(serverBackend());
    return await Promise.race([serveMcp({ engine, ...access }).then(() => 0), interruption.status]);
  },
};

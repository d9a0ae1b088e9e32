import { refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { Interruption } from "../terminal/interruption.ts";

export const runtime: Subcommand = {
  usage: "runtime",
  summary: "Stand in for sonic-runtime: ndjson-stdio-v1 on standard input and output",
  flags: {},
  notes: `Example:
  echo '{"id":1,"method":"list_devices"}' | sonal runtime`,
  async run(args) {
    refuseOperands(args);
    using interruption = new Interruption();
    await (await import("../../src/remote/wire/serve_runtime.ts")).serveRuntime(
      interruption.status,
    );
    return 0;
  },
};

import { quote } from "../../src/support/text.ts";
import { refuseOperands, type Subcommand, UsageError } from "../flags/arguments.ts";
import { SERVE_FLAGS, serveRequest } from "../flags/serve_flags.ts";

export const service: Subcommand = {
  usage: "service install|status|remove [OPTIONS]",
  summary: "Keep `sonal serve` running, as a service of your own",
  flags: {
    ...SERVE_FLAGS,
    port: { value: "PORT", help: "Default: PORT, or 3456" },
    print: { help: "Print the service's file, and change nothing" },
  },
  notes: `The service is a systemd user unit, or on macOS a launchd agent. The options are for
install, which also starts it. Install it again to change them.

Examples:
  sonal service install --host 0.0.0.0 --resume --allow-dir ~/Music
  sonal service status`,
  async run(args) {
    const [action, ...operands] = args.operands, [flag] = args.flags.keys();
    if (action !== "install" && action !== "status" && action !== "remove") {
      const problem = action === undefined
        ? "Name an action"
        : `There is no action ${quote(action)}`;
      throw new UsageError(`${problem}. The actions are install, status and remove.`);
    }
    refuseOperands({ ...args, operands });
    if (action !== "install" && flag) throw new UsageError(`--${flag} applies only to install.`);
    const actions = await import("../service/actions.ts");
    if (action !== "install") return await actions[action]();
    return await actions.install(await serveRequest(args), args.flags.has("print"));
  },
};

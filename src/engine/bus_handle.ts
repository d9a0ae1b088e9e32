import type { BackendCommands } from "../api/backend.ts";
import { type Command, type CommandName, COMMANDS } from "../api/commands.ts";
import { convolutionsIn } from "../api/convolutions.ts";
import type { BusSettings } from "../api/effects.ts";
import { messageOf } from "../api/error.ts";
import type { Bus } from "../api/handles.ts";
import { BusName } from "./bus_name.ts";
import type { EngineCore } from "./engine_core.ts";
import { checkerOf } from "./validate.ts";

type Method = CommandName & keyof BackendCommands;

class BusHandle extends BusName {
  readonly #core: EngineCore;
  #disposed = false;

  constructor(core: EngineCore, name: string) {
    super(name);
    this.#core = core;
  }

  dispose(): void {
    if (!this.#disposed && this.#core.buses.has(this.name)) this.#run("remove_bus", []);
    this.#disposed = true;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Commands are called and not posted, since a backend replays only those that it saw succeed. */
  #run(method: Method, rest: unknown[]): Promise<unknown> | undefined {
    const core = this.#core, { reads } = COMMANDS[method] as Command;
    const args = checkerOf(method)([this.name, ...rest]);
    if (core.disposed && !reads) return;
    if (method === "set_bus" && convolutionsIn(method, args).length > 0) {
      // An impulse takes a while to load, and settings that waited for it would undo later commands.
      const { chain, ...settings } = args[1] as BusSettings;
      this.#run("set_bus", [settings]);
      return this.#run("set_chain", [chain]);
    }
    const result = core.forward(method, args);
    if (reads) return result;
    result.catch((error) => {
      if (core.disposed) return;
      core.receive({ event: "warning", data: { playback_id: null, message: messageOf(error) } });
    });
  }

  static {
    for (const [name, { on }] of Object.entries<Command>(COMMANDS)) {
      if (on !== "playback or bus" && name !== "set_bus") continue;
      Reflect.set(this.prototype, name, function (this: BusHandle, ...rest: unknown[]): unknown {
        return this.#run(name as Method, rest);
      });
    }
  }
}

export function busHandleOf(core: EngineCore, name: string): Bus {
  return new BusHandle(core, name) as unknown as Bus;
}

import type { BackendCommands } from "../api/backend.ts";
import { type Command, type CommandName, COMMANDS } from "../api/commands.ts";
import type { Playback } from "../api/handles.ts";
import type { EndReason, PlaybackState } from "../api/playback.ts";
import type { EngineCore } from "./engine_core.ts";
import type { Entry } from "./registry.ts";
import { checkerOf } from "./validate.ts";

class PlaybackHandle {
  readonly id: string;
  readonly ended: Promise<EndReason>;
  readonly #core: EngineCore;
  readonly #entry: Entry;

  constructor(core: EngineCore, entry: Entry) {
    this.id = entry.id;
    this.ended = entry.ended.promise;
    this.#core = core;
    this.#entry = entry;
  }

  get_playback_state(): Promise<PlaybackState> {
    return this.#core.stateOf(this.#entry);
  }

  static {
    for (const [name, { on, reads }] of Object.entries<Command>(COMMANDS)) {
      if (!on) continue;
      const method = name as CommandName & keyof BackendCommands, check = checkerOf(method);
      const run = function (this: PlaybackHandle, ...rest: unknown[]): unknown {
        const args = check(rest, 1), entry = this.#entry;
        args[0] = entry.id;
        if (reads) return this.#core.call(method, ...args as []);
        if (entry.reason !== null) return;
        this.#core.note(entry, method, args);
        this.#core.post(method, args);
      };
      Reflect.set(this.prototype, name, run);
    }
  }
}

export function handleOf(core: EngineCore, entry: Entry): Playback {
  return new PlaybackHandle(core, entry) as unknown as Playback;
}

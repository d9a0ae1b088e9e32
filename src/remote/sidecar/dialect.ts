import type { BackendCommands } from "../../api/backend.ts";
import type { EngineTime } from "../../api/playback.ts";
import type { RuntimeEvent } from "../wire/protocol.ts";

/** Translates a backend's commands for one kind of runtime. */
export interface Dialect {
  run(method: keyof BackendCommands, args: unknown[]): Promise<unknown>;
  receive(event: RuntimeEvent): void;
  /** Returns the id of the playback that the runtime knows by `handle`. */
  playbackOf(handle: unknown): string | undefined;
  /** Lets go of a playback that has ended, or never began. */
  forget(id: string): void;
  /** Reads the runtime's clock. Absent if the runtime has none. */
  time?(): Promise<EngineTime>;
}

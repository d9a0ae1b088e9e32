import type { BackendCommands } from "../../api/backend.ts";
import type { EngineTime } from "../../api/playback.ts";
import type { RuntimeEvent } from "../wire/protocol.ts";

/** How a backend's commands are put to one kind of runtime. */
export interface Dialect {
  run(method: keyof BackendCommands, args: unknown[]): Promise<unknown>;
  receive(event: RuntimeEvent): void;
  /** The playback that the runtime knows by `handle`. */
  playbackOf(handle: unknown): string | undefined;
  /** Lets go of a playback that has ended, or never began. */
  forget(id: string): void;
  /** Absent if the runtime has no clock. */
  time?(): Promise<EngineTime>;
}

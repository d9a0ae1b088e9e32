import type { AudioBackend } from "../../src/api/backend.ts";
import type { Levels } from "../../src/api/playback.ts";
import { EngineCore } from "../../src/engine/engine_core.ts";
import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import type { QueueEngine } from "../../src/queue/queue.ts";

/** The part of an engine that playing a list needs. */
export interface ListEngine
  extends QueueEngine, Pick<SonicEngine, "pause" | "resume" | "set_volume"> {
  get_levels(): Promise<Levels>;
}

/**
 * Makes an engine that does not check its arguments, which the CLI has checked, and so needs no zod.
 *
 * Measured on `sonal play` of a FLAC, it saves 19 MB of 111 and 30% of the CPU time to start.
 */
export function uncheckedEngine(backend: AudioBackend): ListEngine {
  const core = new EngineCore(backend);
  const adjust = (id: string, call: () => Promise<void>): Promise<void> =>
    core.registry.get(id).reason === null ? call() : Promise.resolve();
  return {
    play: (source, options, signal) => core.start(source, options, undefined, signal),
    stop: (id: string, ms) => core.stop(core.registry.get(id), ms),
    pause: (id: string, ms) => core.call("pause", id, ms),
    resume: (id: string, ms) => adjust(id, () => core.call("resume", id, ms)),
    seek: (id, ms) => adjust(id, () => core.call("seek", id, ms)),
    set_speed: (id, factor) => adjust(id, () => core.call("set_speed", id, factor)),
    set_volume: (target: string, level, ms) => core.call("set_volume", target, level, ms),
    get_playback_state: (id) => core.stateOf(core.registry.get(id)),
    get_levels: () => core.call("get_levels"),
    on(event, listener) {
      core.events.add(event, listener);
      return () => core.events.remove(event, listener);
    },
  };
}

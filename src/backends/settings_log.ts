import type { BackendCommands } from "../api/backend.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";

type Method = keyof BackendCommands;

/** The commands whose effect outlasts any playback, kept so that a new runtime can be given them. */
export class SettingsLog {
  readonly #commands = new Map<string, [Method, unknown[]]>();
  readonly #levelTargets = new Set(["master", DEFAULT_BUS, SPEECH_BUS]);

  /** Oldest first, with their fades taken out. */
  get commands(): [Method, unknown[]][] {
    return [...this.#commands.values()];
  }

  /** Notes a command that has succeeded. */
  note(method: Method, args: unknown[]): void {
    const [first, second] = args;
    switch (method) {
      case "play": {
        const { bus } = args[2] as { bus?: string };
        if (bus !== undefined && !this.#levelTargets.has(bus)) this.note("set_bus", [bus, {}]);
        return;
      }
      case "set_volume":
      case "set_pan":
        if (this.#levelTargets.has(first as string)) {
          this.#keep([method, first], method, [first, second]);
        }
        return;
      case "set_bus": {
        const { fade_ms: _, ...settings } = second as Record<string, unknown>;
        this.#levelTargets.add(first as string);
        return this.#keep([method, first, Object.keys(settings)], method, [first, settings]);
      }
      case "set_listener":
        return this.#keep([method, Object.keys(first as object)], method, [first]);
      case "install_decoder":
      case "remove_decoder":
        return this.#keep(["decoder", first], method, args);
      case "set_output_device":
      case "watch_devices":
        return this.#keep([method], method, args);
    }
  }

  #keep(key: unknown[], method: Method, args: unknown[]): void {
    this.#commands.delete(JSON.stringify(key));
    this.#commands.set(JSON.stringify(key), [method, args]);
  }
}

import type { BackendCommands } from "../api/backend.ts";
import { commandNamed } from "../api/commands.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";

type Method = keyof BackendCommands;

/**
 * The part of an argument that identifies which setting a command changes: a name, or the field
 * names of an object.
 */
function keyOf(argument: unknown): unknown {
  if (typeof argument === "string") return argument;
  return argument?.constructor === Object
    ? Object.entries(argument).map(([name, value]) => name === "params" ? keyOf(value) : name)
    : null;
}

/**
 * The commands whose effect outlasts any playback, kept so that a new runtime can be given them.
 */
export class SettingsLog {
  readonly #commands = new Map<string, [Method, unknown[]]>();
  readonly #buses = new Set<unknown>(["master", DEFAULT_BUS, SPEECH_BUS]);

  /** The logged commands, oldest first, with their fades taken out. */
  get commands(): [Method, unknown[]][] {
    return [...this.#commands.values()];
  }

  /** Notes a command that has succeeded. */
  note(method: Method, args: unknown[]): void {
    const [first, second] = args;
    switch (method) {
      case "play": {
        const { bus } = args[2] as { bus?: string };
        if (bus !== undefined && !this.#buses.has(bus)) this.note("set_bus", [bus, {}]);
        return;
      }
      case "load":
        // A sound loaded from a stream is not logged, because a stream cannot be read twice.
        if (!("stream" in Object(second))) this.#keep(["sound", first], method, args);
        return;
      case "unload":
        return void this.#commands.delete(JSON.stringify(["sound", first]));
      case "install_decoder":
      case "remove_decoder":
        return this.#keep(["decoder", first], method, args);
      case "set_output_device":
      case "watch_devices":
        return this.#keep([method], method, args);
      case "set_bus": {
        const { fade_ms: _, ...settings } = second as Record<string, unknown>;
        this.#buses.add(first).add(settings.output);
        args = [first, settings];
      }
    }
    const command = commandNamed(method);
    if (!command?.lasts || (command.on && !this.#buses.has(first))) return;
    const kinds = Object.values(command.params);
    const instant = args.filter((_, i) => kinds[i] !== "timing");
    this.#keep(
      [
        method,
        ...instant.map((argument, i) => kinds[i] === "effectIndex" ? argument : keyOf(argument)),
      ],
      method,
      instant,
    );
  }

  #keep(key: unknown[], method: Method, args: unknown[]): void {
    this.#commands.delete(JSON.stringify(key));
    this.#commands.set(JSON.stringify(key), [method, args]);
  }
}

import type { BusSettings, BusState } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import { checkBusSettings, newBusState, storeBusSettings } from "../runtime/bus_state.ts";
import { quote } from "../support/text.ts";

const BUILT_IN = ["master", DEFAULT_BUS, SPEECH_BUS];

/** The buses and the master with their routing, for code that must know them without a runtime. */
export class BusTable {
  readonly #states = new Map(BUILT_IN.map((name) => [name, newBusState(name)]));

  /** The states in the order that the buses were made, with the master last. */
  get states(): BusState[] {
    const [master, ...buses] = this.#states.values();
    return [...buses, master!];
  }

  /** The names of the buses that a new runtime does not have. */
  get added(): string[] {
    return [...this.#states.keys()].filter((name) => !BUILT_IN.includes(name));
  }

  has(name: string): boolean {
    return this.#states.has(name);
  }

  /** Gives a bus's state, and makes the bus if it is new. */
  get(name: string): BusState {
    if (!this.#states.has(name)) this.#states.set(name, newBusState(name));
    return this.#states.get(name)!;
  }

  /** Lists a bus and those that its sound passes through by their outputs, up to the master. */
  pathOf(name: string): string[] {
    if (name === "master") return [name];
    return [name, ...this.pathOf(this.#states.get(name)?.output ?? "master")];
  }

  /** Throws unless all these buses exist or can be made. */
  checkRoomFor(...names: string[]): void {
    const added = names.filter((name) => !this.#states.has(name));
    // The master is in the table, but does not count towards the limit.
    if (this.#states.size - 1 + added.length <= LIMITS.buses) return;
    const message = `The bus ${quote(added.at(-1))} would pass the limit of ${LIMITS.buses} buses.`;
    throw failure("engine_busy", message);
  }

  /** Throws if the bus cannot take these settings. */
  check(command: string, name: string, settings: BusSettings): void {
    checkBusSettings(name, settings, (bus) => this.#states.get(bus), command);
    this.checkRoomFor(name, settings.output ?? "master");
  }

  store(name: string, settings: BusSettings): void {
    storeBusSettings(this.get(name), settings);
    this.get(settings.output ?? "master");
  }

  /** Gives the settings that change one send of a bus, and keep its others. A level of 0 drops it. */
  withSend(name: string, to: string, level: number): BusSettings {
    const { [to]: _, ...others } = this.get(name).sends ?? {};
    return { sends: level > 0 ? { ...others, [to]: level } : others };
  }

  /** Removes a bus, and joins the buses that fed it to its output. A built-in bus is only reset. */
  remove(name: string): void {
    const { output = "master" } = this.get(name);
    this.#states.delete(name);
    if (BUILT_IN.includes(name)) this.get(name);
    for (const state of this.#states.values()) {
      if (state.output === name) storeBusSettings(state, { output });
    }
  }
}

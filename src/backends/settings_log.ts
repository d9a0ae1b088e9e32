import type { BackendCommands } from "../api/backend.ts";
import { commandNamed } from "../api/commands.ts";
import { convolutionsIn } from "../api/convolutions.ts";
import type { BusSettings, BusState } from "../api/effects.ts";
import type { PlayOptions } from "../api/playback.ts";
import { BusTable } from "./bus_table.ts";

type Method = keyof BackendCommands;
type Call = [method: Method, args: unknown[]];
type Runner = { run(method: Method, args: unknown[]): Promise<unknown> };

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
  readonly #commands = new Map<string, Call>();
  /** Routing is kept as it stands, since a replay of its steps could pass through a circle. */
  readonly #buses = new BusTable();
  /** Each bus's latest pause or resume and those that are scheduled, in the order of their times. */
  readonly #pauses = new Map<string, { method: Method; at_ms: number }[]>();
  /** The plays that have not been answered. One whose bus is removed must not bring it back. */
  readonly #opening = new Set<PlayOptions>();
  /** The latest `remove_bus` that has not been answered. */
  #removal: Promise<unknown> | null = null;
  /** The sounds that have been unloaded, but are still the impulse of some logged chain. */
  readonly #unloaded = new Set<unknown>();

  constructor(readonly nowMs: () => number) {}

  /** The commands that bring a new runtime up to date, with their fades taken out. */
  get commands(): Call[] {
    const routed = this.#buses.states.filter(({ output, sends }) => output ?? sends);
    return [
      ...this.#buses.added.map((bus): Call => ["set_bus", [bus, {}]]),
      ...routed.map(({ bus, output, sends }): Call => ["set_bus", [bus, { output, sends }]]),
      ...this.#commands.values(),
      ...[...this.#pauses].flatMap(([bus, pauses]) =>
        pauses.map(({ method, at_ms }): Call => [
          method,
          at_ms > this.nowMs() ? [bus, { at_ms }] : [bus],
        ])
      ),
    ];
  }

  /** Runs a command, and notes it if it succeeds. */
  async run(runner: Runner, method: Method, args: unknown[]): Promise<unknown> {
    const answer = runner.run(method, args), options = args[2] as PlayOptions;
    if (method === "play") this.#opening.add(options);
    if (method === "remove_bus") {
      this.#removal = answer;
      for (const play of this.#opening) if (play.bus === args[0]) this.#opening.delete(play);
    }
    try {
      const result = await answer;
      if (method !== "play" || this.#opening.has(options)) this.#note(method, args);
      if (method === "cancel_scheduled" && this.#buses.has(args[0] as string)) {
        await this.#noteHeld(runner, args[0] as string);
      }
      return result;
    } finally {
      this.#opening.delete(options);
      if (this.#removal === answer) this.#removal = null;
    }
  }

  /** Notes a command that gets no answer. */
  posted(method: Method, args: unknown[]): void {
    if (method !== "play" && method !== "unload") return;
    // A play can make a bus again, so it is noted after the removal that came before it.
    if (this.#removal) this.#removal.then(() => this.#note(method, args), () => {});
    else this.#note(method, args);
  }

  #note(method: Method, args: unknown[]): void {
    const first = args[0] as string, second = args[1], buses = this.#buses;
    switch (method) {
      case "play":
        return void buses.get((args[2] as PlayOptions).bus ?? "master");
      case "load":
        // A sound loaded from a stream is not logged, because a stream cannot be read twice.
        if (!("stream" in Object(second))) this.#keep(["sound", first], method, args);
        return;
      case "unload":
        this.#unloaded.add(first);
        return this.#dropUnloaded();
      case "install_decoder":
      case "remove_decoder":
        return this.#keep(["decoder", first], method, args);
      case "set_output_device":
      case "watch_devices":
        return this.#keep([method], method, args);
      case "remove_bus":
        return this.#remove(first);
      case "set_bus": {
        const { fade_ms: _, output, sends, ...settings } = second as BusSettings;
        buses.store(first, { output, sends });
        if (Object.keys(settings).length === 0) return;
        args = [first, settings];
        if (settings.chain === undefined) break;
        // A chain may load late or fail to, and the other settings must not share that fate.
        const { chain, ...rest } = settings;
        this.#note("set_bus", [first, rest]);
        return this.#note("set_chain", [first, chain]);
      }
    }
    const command = commandNamed(method);
    if (!command?.lasts || (command.on && !buses.has(first))) return;
    if (method === "pause" || method === "resume") {
      return this.#notePause(first, method, Object(second).at_ms);
    }
    if (method === "set_send") {
      return buses.store(first, buses.withSend(first, second as string, args[2] as number));
    }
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

  #notePause(bus: string, method: Method, at_ms = -Infinity): void {
    const now = this.nowMs();
    const pauses = [...this.#pauses.get(bus) ?? [], { method, at_ms: Math.max(at_ms, now) }]
      .sort((a, b) => a.at_ms - b.at_ms);
    const latest = pauses.findLastIndex((pause) => pause.at_ms <= now);
    this.#pauses.set(bus, pauses.slice(Math.max(0, latest)));
  }

  /** Notes where `cancel_scheduled` has left a bus, which only the runtime knows. */
  async #noteHeld(runner: Runner, bus: string): Promise<void> {
    const states = await runner.run("list_buses", []).catch(() => []) as BusState[];
    const state = states.find((state) => state.bus === bus);
    if (!state) return;
    const { volume, muted, pan, rate = 1, sends = null, chain = null, paused } = state;
    this.#pauses.delete(bus);
    if (paused) this.#note("pause", [bus]);
    this.#note("set_bus", [bus, { volume, muted, sends }]);
    this.#note("set_pan", [bus, pan]);
    this.#note("set_rate", [bus, rate]);
    chain?.forEach((effect, index) => {
      const numbers = Object.entries(effect).filter(([, value]) => typeof value === "number");
      const changes = effect.type === "module" ? effect.params : Object.fromEntries(numbers);
      this.#note("set_effect", [bus, index, changes ?? {}]);
    });
  }

  #remove(bus: string): void {
    this.#buses.remove(bus);
    this.#pauses.delete(bus);
    for (const [key, [method, [target]]] of this.#commands) {
      const forBus = method === "set_bus" || commandNamed(method)?.on;
      if (forBus && target === bus) this.#commands.delete(key);
    }
  }

  #keep(key: unknown[], method: Method, args: unknown[]): void {
    this.#commands.delete(JSON.stringify(key));
    this.#commands.set(JSON.stringify(key), [method, args]);
    if (this.#unloaded.size > 0) this.#dropUnloaded();
  }

  #dropUnloaded(): void {
    const impulses = this.commands.flatMap((command) => convolutionsIn(...command));
    for (const id of this.#unloaded) {
      if (impulses.some(({ impulse }) => Object(impulse).sound_id === id)) continue;
      this.#unloaded.delete(id);
      this.#commands.delete(JSON.stringify(["sound", id]));
    }
  }
}

import type { BusSettings, BusState } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import { SPEECH_BUS } from "../api/initial_state.ts";
import { quote } from "../support/text.ts";

const MASTER_SETTINGS = ["volume", "muted", "fade_ms", "chain", "max_voices", "steal"];

export function newBusState(bus: string): BusState {
  return {
    bus,
    volume: 1,
    pan: 0,
    muted: false,
    effects: null,
    duck: bus === SPEECH_BUS ? {} : null,
  };
}

/** Stores all the settings but the chain, which has controls of its own. */
export function storeBusSettings(state: BusState, settings: BusSettings): void {
  state.volume = settings.volume ?? state.volume;
  state.muted = settings.muted ?? state.muted;
  if (settings.effects !== undefined) state.effects = settings.effects;
  if (settings.duck !== undefined) state.duck = settings.duck;
  if (settings.output === "master") delete state.output;
  else if (settings.output !== undefined) state.output = settings.output;
  if (settings.sends && Object.keys(settings.sends).length > 0) state.sends = { ...settings.sends };
  else if (settings.sends !== undefined) delete state.sends;
  if (settings.max_voices === null) delete state.max_voices;
  else if (settings.max_voices !== undefined) state.max_voices = settings.max_voices;
  if (settings.steal === "oldest") delete state.steal;
  else if (settings.steal !== undefined) state.steal = settings.steal;
}

/** Throws if the master cannot take the settings, or if they would have a bus feed itself. */
export function checkBusSettings(
  name: string,
  settings: BusSettings,
  stateOf: (name: string) => BusState | undefined,
  command = "set_bus",
): void {
  if (name === "master") return checkMasterSettings(command, settings);
  const { output, sends } = settings, seen = new Set<string>();
  const follow = (what: string, path: string[]): void => {
    const bus = path.at(-1)!;
    if (bus === name) {
      const circle = path.map((name) => quote(name)).join(" → ");
      throw failure("invalid_params", `${command}: that ${what} would make a circle: ${circle}.`);
    }
    if (seen.has(bus)) return;
    seen.add(bus);
    const state = stateOf(bus);
    if (state?.output !== undefined) follow(what, [...path, state.output]);
    for (const next of Object.keys(state?.sends ?? {})) follow(what, [...path, next]);
  };
  if (output !== undefined) follow("output", [name, output]);
  for (const bus of Object.keys(sends ?? {})) follow("send", [name, bus]);
}

function checkMasterSettings(command: string, settings: BusSettings): void {
  for (const [name, value] of Object.entries(settings)) {
    if (value === undefined || MASTER_SETTINGS.includes(name)) continue;
    throw failure(
      "invalid_params",
      `${command}: "master" cannot take ${name}. It takes ${MASTER_SETTINGS.join(", ")}.`,
    );
  }
}

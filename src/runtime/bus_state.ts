import type { BusSettings, BusState } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import { SPEECH_BUS } from "../api/initial_state.ts";
import { quote } from "../support/text.ts";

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
}

/** Throws if `bus` would come to feed itself by feeding `output`. */
export function refuseCircle(
  bus: string,
  output: string | undefined,
  outputOf: (bus: string) => string | undefined,
): void {
  const path = [bus];
  for (let next = output; next !== undefined; next = outputOf(next)) {
    path.push(next);
    if (next !== bus) continue;
    throw failure(
      "invalid_params",
      `set_bus: that output would make a circle: ${path.map((name) => quote(name)).join(" → ")}.`,
    );
  }
}

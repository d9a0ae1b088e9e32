import type { BusSettings, BusState } from "../api/effects.ts";
import { SPEECH_BUS } from "../api/initial_state.ts";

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

export function storeBusSettings(state: BusState, settings: BusSettings): void {
  state.volume = settings.volume ?? state.volume;
  state.muted = settings.muted ?? state.muted;
  if (settings.effects !== undefined) state.effects = settings.effects;
  if (settings.duck !== undefined) state.duck = settings.duck;
}

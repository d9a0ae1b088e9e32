import type { BusSettings, BusState } from "../api/effects.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import type { Timing } from "../api/timing.ts";
import type { Host } from "../devices/host.ts";
import type { Parameter } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import { BusControls, type SharedControls } from "../graph/controls.ts";
import { newBusState, storeBusSettings } from "./bus_state.ts";
import { tweenOf } from "./tween.ts";

/** A bus as callers know it, whichever outputs it sounds on. */
export interface NamedBus {
  readonly state: BusState;
  readonly controls: BusControls;
  /** How many of its voices are sounding. */
  voices: number;
  /** How long it takes to come back from being ducked. */
  releaseSeconds: number;
}

/** The buses and the master, and the ducking between the buses. */
export class Buses {
  readonly #buses = new Map<string, NamedBus>();

  constructor(readonly host: Host, readonly shared: SharedControls) {
    this.get(DEFAULT_BUS);
    this.get(SPEECH_BUS);
  }

  /** The bus of that name, made if it is new. */
  get(name: string): NamedBus {
    if (!this.#buses.has(name)) {
      const controls = new BusControls(this.shared.group);
      this.#buses.set(name, { state: newBusState(name), controls, voices: 0, releaseSeconds: 0 });
      this.#updateDucking(this.host.unmixed);
    }
    return this.#buses.get(name)!;
  }

  list(): BusState[] {
    return [...this.#buses.values()].map(({ state }) => structuredClone(state));
  }

  configure(name: string, settings: BusSettings): void {
    const { state, controls } = this.get(name);
    const { volume, muted } = settings, tween = this.#tweenOf(settings.fade_ms);
    // Under a mute the volume is not heard, so that unmuting is one fade to the new level.
    const hidden = muted === false && tween?.at === undefined &&
      controls.unmuted.restsAt(0, this.host.unmixed);
    if (volume !== undefined && hidden) controls.volume.jump(volume, this.host.unmixed);
    else if (volume !== undefined) this.#change(controls, controls.volume, volume, tween);
    if (muted !== undefined) this.#change(controls, controls.unmuted, Number(!muted), tween);
    storeBusSettings(state, settings);
    this.#updateDucking(this.host.unmixed);
  }

  /** The target is `"master"` or a bus. Any other is a playback that has ended. */
  setVolume(target: string, volume: number, timing: Timing | undefined): void {
    const { master } = this.shared;
    if (target === "master") this.#change(master, master.volume, volume, this.#tweenOf(timing));
    else if (this.#buses.has(target)) this.configure(target, { volume, fade_ms: timing });
  }

  setPan(target: string, pan: number, timing: Timing | undefined): void {
    const bus = this.#buses.get(target);
    const controls = target === "master" ? this.shared.master : bus?.controls;
    if (controls) this.#change(controls, controls.pan, pan, this.#tweenOf(timing));
    if (bus) bus.state.pan = pan;
  }

  /** Notes that a voice begins or ceases to sound at `time`. */
  setSounding(bus: NamedBus, sounding: boolean, time: number): void {
    bus.voices += sounding ? 1 : -1;
    if (bus.state.duck && bus.voices === Number(sounding)) {
      this.#updateDucking(Math.max(time, this.host.unmixed));
    }
  }

  #tweenOf(timing: Timing | undefined): Tween | undefined {
    const [first] = this.host.outputs;
    return tweenOf(timing, first?.graph.clock);
  }

  /** With nothing sounding on the bus, and no time given, it jumps. */
  #change(
    bus: BusControls,
    parameter: Parameter,
    value: number,
    tween: Tween | undefined,
    now = this.host.unmixed,
  ): void {
    const heard = [...this.host.outputs].some(({ graph }) =>
      bus === this.shared.master ? graph.sounding : graph.soundsOn(bus)
    );
    if (heard || tween?.seconds || tween?.at !== undefined) parameter.rampTo(value, now, tween);
    else parameter.jump(value, now);
  }

  // Where several buses duck one, the deepest counts.
  #updateDucking(time: number): void {
    const all = [...this.#buses.values()];
    const duckers = all.filter(({ state, voices }) =>
      state.duck && voices > 0 && state.volume > 0 && !state.muted
    );
    for (const bus of all) {
      let gain = 1, attack = 0, release = bus.releaseSeconds;
      for (const ducker of duckers) {
        const { buses, depth_db = 12, attack_ms = 100, release_ms = 500 } = ducker.state.duck!;
        const own = 10 ** (-depth_db / 20);
        if (ducker === bus || (buses && !buses.includes(bus.state.bus)) || own >= gain) continue;
        [gain, attack, release] = [own, attack_ms / 1000, release_ms / 1000];
      }
      const { ducking } = bus.controls;
      if (gain === ducking.target) continue;
      const seconds = gain < ducking.target ? attack : bus.releaseSeconds;
      this.#change(bus.controls, ducking, gain, { seconds }, time);
      bus.releaseSeconds = release;
    }
  }
}

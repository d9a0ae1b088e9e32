import type { BusSettings, BusState } from "../api/effects.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import type { Timing } from "../api/timing.ts";
import type { Host } from "../devices/host.ts";
import type { Parameter } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import type { BusControls, SharedControls } from "../graph/controls.ts";
import { newBusState, refuseCircle, storeBusSettings } from "./bus_state.ts";
import { isTimed, tweenOf } from "./tween.ts";

/** A bus as callers know it, whichever outputs it sounds on. */
export interface NamedBus {
  readonly state: BusState;
  readonly controls: BusControls;
  /** How many of its voices are sounding. */
  voices: number;
  /** How long the bus takes to come back from being ducked. */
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
      const controls = this.shared.addBus();
      this.#buses.set(name, { state: newBusState(name), controls, voices: 0, releaseSeconds: 0 });
      this.#updateDucking(this.host.unmixed);
    }
    return this.#buses.get(name)!;
  }

  list(): BusState[] {
    return [...this.#buses.values()].map(({ state, controls: { chain: { settings: chain } } }) =>
      structuredClone({ ...state, ...chain.length > 0 && { chain } })
    );
  }

  /** Gives the controls of `"master"` or of a bus, and undefined for any other target. */
  controlsOf(target: string): BusControls | undefined {
    return target === "master" ? this.shared.master : this.#buses.get(target)?.controls;
  }

  checkOutput(name: string, output: string | undefined): void {
    refuseCircle(name, output, (bus) => this.#buses.get(bus)?.state.output);
  }

  heard(bus: BusControls): boolean {
    return [...this.host.outputs].some(({ graph }) => graph.soundsOn(bus));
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
    if (settings.output !== undefined && settings.output !== (state.output ?? "master")) {
      this.checkOutput(name, settings.output);
      this.#relink(
        controls,
        this.controlsOf(settings.output) ?? this.get(settings.output).controls,
      );
    }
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
    const controls = this.controlsOf(target);
    if (controls) this.#change(controls, controls.pan, pan, this.#tweenOf(timing));
    if (bus) bus.state.pan = pan;
  }

  /** Notes that a voice begins or ceases to sound at `time`. */
  setSounding(bus: NamedBus, sounding: boolean, time: number): void {
    bus.voices += sounding ? 1 : -1;
    if (bus.voices === Number(sounding) && this.#pathOf(bus).some(({ state }) => state.duck)) {
      this.#updateDucking(Math.max(time, this.host.unmixed));
    }
  }

  /** Fades a bus's sound across to another bus. */
  #relink(bus: BusControls, to: BusControls): void {
    const { group } = this.shared, now = this.host.unmixed;
    const over = bus.links.filter(({ share }) => share.restsAt(0, now - group.lagSeconds));
    for (const { share } of over) group.remove(share);
    bus.links = [...bus.links.filter((link) => !over.includes(link)), {
      to,
      share: group.magnitude(0),
    }];
    for (const link of bus.links) {
      this.#change(bus, link.share, Number(link === bus.links.at(-1)), undefined);
    }
  }

  /** Lists a bus and the buses that its sound passes through. */
  #pathOf(bus: NamedBus): NamedBus[] {
    const { output } = bus.state;
    return output === undefined ? [bus] : [bus, ...this.#pathOf(this.#buses.get(output)!)];
  }

  #tweenOf(timing: Timing | undefined): Tween | undefined {
    const [first] = this.host.outputs;
    return tweenOf(timing, first?.graph.clock);
  }

  /** Ramps a parameter of a bus. It jumps if nothing sounds on the bus and no time is given. */
  #change(
    bus: BusControls,
    parameter: Parameter,
    value: number,
    tween: Tween | undefined,
    now = this.host.unmixed,
  ): void {
    if (this.heard(bus) || isTimed(tween)) {
      parameter.rampTo(value, now, tween);
    } else parameter.jump(value, now);
  }

  /**
   * Where several buses duck one, the deepest counts. None ducks a bus that it feeds or is fed by,
   * and a bus is lowered only by what the buses after it leave to do.
   */
  #updateDucking(time: number): void {
    const paths = new Map(this.#buses.values().map((bus) => [bus, this.#pathOf(bus)]));
    const heard = ({ state }: NamedBus): boolean => state.volume > 0 && !state.muted;
    const duckers = new Set(
      paths.values().filter((path) => path[0]!.voices > 0 && path.every(heard)).flatMap((path) =>
        path
      )
        .filter(({ state }) => state.duck),
    );
    for (const [bus, path] of [...paths].sort(([, a], [, b]) => a.length - b.length)) {
      const already = path.slice(1).reduce(
        (gain, { controls }) => gain * controls.ducking.target,
        1,
      );
      let gain = 1, attack = 0, release = bus.releaseSeconds;
      for (const ducker of duckers) {
        const { buses, depth_db = 12, attack_ms = 100, release_ms = 500 } = ducker.state.duck!;
        const own = 10 ** (-depth_db / 20) / already;
        const spared = path.includes(ducker) || paths.get(ducker)!.includes(bus);
        if (
          spared || (buses && !path.some(({ state }) => buses.includes(state.bus))) ||
          own >= gain - 1e-9
        ) continue;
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

import type { BusSettings, BusState } from "../api/effects.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import type { Ramp } from "../dsp/ramp.ts";
import { Bus } from "./bus.ts";
import type { Clock } from "./clock.ts";
import type { Gains } from "./mix/gains.ts";

/** The buses, the voices sounding on each, and the ducking between them. */
export class Buses {
  readonly #buses = new Map<string, { bus: Bus; sounding: Set<Gains> }>();

  constructor(readonly clock: Clock) {
    this.get(DEFAULT_BUS);
    this.configure(SPEECH_BUS, { duck: {} });
  }

  has(name: string): boolean {
    return this.#buses.has(name);
  }

  /** The bus of that name, made if it is new. */
  get(name: string): Bus {
    if (!this.#buses.has(name)) {
      this.#buses.set(name, { bus: new Bus(name, this.clock), sounding: new Set() });
      this.#updateDucking();
    }
    return this.#buses.get(name)!.bus;
  }

  list(): BusState[] {
    return [...this.#buses.values()].map(({ bus }) => bus.state);
  }

  configure(name: string, settings: BusSettings): void {
    const bus = this.get(name);
    bus.store(settings);
    if (settings.volume !== undefined || settings.muted !== undefined) {
      const seconds = settings.fade_ms === undefined ? undefined : settings.fade_ms / 1000;
      bus.level.change(bus.muted ? 0 : bus.volume, seconds, this.#copies(bus, "busVolume"));
    }
    this.#updateDucking();
  }

  setPan(name: string, value: number, seconds: number | undefined): void {
    const bus = this.get(name);
    bus.pan.change(value, seconds, this.#copies(bus, "busPan"));
  }

  /** Notes that a voice has begun or ceased to sound. */
  setSounding(bus: Bus, gains: Gains, isSounding: boolean): void {
    const { sounding } = this.#buses.get(bus.name)!;
    if (isSounding) {
      sounding.add(gains);
      gains.busVolume.follow(bus.level.ramp);
      gains.busPan.follow(bus.pan.ramp);
      gains.ducking.follow(bus.ducked.ramp);
    } else {
      sounding.delete(gains);
    }
    if (bus.duck && sounding.size === Number(isSounding)) this.#updateDucking();
  }

  #copies(bus: Bus, ramp: "busVolume" | "busPan" | "ducking"): Ramp[] {
    return [...this.#buses.get(bus.name)!.sounding].map((gains) => gains[ramp]);
  }

  // Where several buses duck one, the deepest counts.
  #updateDucking(): void {
    const all = [...this.#buses.values()];
    const duckers = all.filter(({ bus, sounding }) =>
      bus.duck && sounding.size > 0 && bus.level.target > 0
    );
    for (const { bus } of all) {
      let gain = 1, attack = 0, release = bus.releaseSeconds;
      for (const { bus: ducker } of duckers) {
        const { buses, depth_db = 12, attack_ms = 100, release_ms = 500 } = ducker.duck!;
        const own = 10 ** (-depth_db / 20);
        if (ducker === bus || (buses && !buses.includes(bus.name)) || own >= gain) continue;
        [gain, attack, release] = [own, attack_ms / 1000, release_ms / 1000];
      }
      if (gain === bus.ducked.target) continue;
      bus.ducked.change(
        gain,
        gain < bus.ducked.target ? attack : bus.releaseSeconds,
        this.#copies(bus, "ducking"),
      );
      bus.releaseSeconds = release;
    }
  }
}

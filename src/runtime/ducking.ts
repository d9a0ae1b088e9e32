import type { Tween } from "../dsp/ramp.ts";
import type { NamedBus } from "./named_bus.ts";

/** A followed level falls no faster than this, so that it does not ripple with the waveform. */
const FALL_DB_PER_SECOND = 120;
/** A duck that follows a level is changed in steps of at least this much. */
const STEP_DB = 0.5;
const DEFAULT_DEPTH_DB = 12;

/** What a bus that ducks by its level has measured. */
interface Following {
  levelDb: number;
  time: number;
  depthDb: number;
}

/** Lowers buses while others sound. */
export class Ducker {
  readonly #following = new WeakMap<NamedBus, Following>();
  /** How long each bus takes to come back from being ducked. */
  readonly #releases = new WeakMap<NamedBus, number>();

  /** `buses` leaves out the master. `change` ramps a bus's ducking from a time. */
  constructor(
    readonly buses: ReadonlyMap<string, NamedBus>,
    readonly change: (bus: NamedBus, gain: number, tween: Tween, time: number) => void,
  ) {}

  /** Starts or stops measuring a bus's level, as its settings now say. */
  watch(bus: NamedBus): void {
    const follows = bus.state.duck?.threshold_db !== undefined;
    if (follows === this.#following.has(bus)) return;
    if (follows) this.#following.set(bus, { levelDb: -Infinity, time: 0, depthDb: 0 });
    else this.#following.delete(bus);
    bus.controls.onLevel = follows ? (peak, time) => this.#follow(bus, peak, time) : null;
  }

  /**
   * Where several buses duck one, the deepest counts. None ducks a bus that it feeds or is fed by,
   * and a bus is lowered only by what the buses after it leave to do.
   */
  update(time: number): void {
    const buses = [...this.buses.values()].sort((a, b) => a.path.length - b.path.length);
    const duckers = buses.flatMap((bus) =>
      bus.state.duck ? [[bus, this.#depthOf(bus)] as const] : []
    );
    for (const bus of buses) {
      const { path } = bus,
        { target } = bus.controls.ducking,
        lastRelease = this.#releases.get(bus) ?? 0;
      const already = path.slice(1).reduce(
        (gain, { controls }) => gain * controls.ducking.target,
        1,
      );
      let gain = 1, attack = 0, release = lastRelease;
      for (const [ducker, depthDb] of duckers) {
        const { buses: named, attack_ms = 100, release_ms = 500 } = ducker.state.duck!;
        const own = 10 ** (-depthDb / 20) / already;
        const spared = bus.isWithin(ducker) || ducker.isWithin(bus) ||
          (named && !path.some(({ state }) => named.includes(state.bus)));
        if (!spared && own < gain - 1e-9) {
          [gain, attack, release] = [own, attack_ms / 1000, release_ms / 1000];
        }
      }
      if (gain === target) continue;
      this.change(bus, gain, { seconds: gain < target ? attack : lastRelease }, time);
      this.#releases.set(bus, release);
    }
  }

  #depthOf(ducker: NamedBus): number {
    const open = ({ state, parent }: NamedBus): boolean =>
      !parent || (state.volume > 0 && !state.muted);
    const following = this.#following.get(ducker);
    if (following) {
      return ducker.controls.frozenAt === Infinity && ducker.path.every(open)
        ? following.depthDb
        : 0;
    }
    const sounds = this.buses.values().some((bus) =>
      bus.voices > 0 && bus.isWithin(ducker) && bus.path.every(open)
    );
    return sounds ? ducker.state.duck!.depth_db ?? DEFAULT_DEPTH_DB : 0;
  }

  #follow(bus: NamedBus, peak: number, time: number): void {
    const following = this.#following.get(bus)!,
      { threshold_db, depth_db = DEFAULT_DEPTH_DB } = bus.state.duck!;
    const fallen = following.levelDb - FALL_DB_PER_SECOND * Math.max(0, time - following.time);
    following.levelDb = peak > 0 ? Math.max(20 * Math.log10(peak), fallen) : -Infinity;
    following.time = time;
    const depthDb = Math.max(0, depth_db + Math.min(0, following.levelDb - threshold_db!));
    const step = depthDb === 0 || depthDb === depth_db ? 0 : STEP_DB;
    if (Math.abs(depthDb - following.depthDb) <= step) return;
    following.depthDb = depthDb;
    this.update(time);
  }
}

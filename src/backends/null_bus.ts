import type { BusState } from "../api/effects.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { storeBusSettings } from "../runtime/bus_state.ts";
import { isTimed, tweenOf } from "../runtime/tween.ts";
import type { NullChain } from "./null_chain.ts";
import { NullCues } from "./null_cues.ts";
import { NullSends } from "./null_sends.ts";

/** A bus that makes no sound. It keeps its ramps, so that `cancel_scheduled` can hold them. */
export class NullBus {
  readonly #group = new ParameterGroup(0);
  readonly volume = this.#group.magnitude(1);
  readonly pan = this.#group.signed(0);
  readonly rate = this.#group.magnitude(1);
  readonly #sends = new NullSends(this.#group);
  readonly cues: NullCues;

  constructor(readonly state: BusState, readonly chain: NullChain, readonly clock: Clock) {
    this.cues = new NullCues(clock, "bus");
  }

  /** A change that has no length and no time is instant, unless it would be `heard`. */
  ramp(parameter: Parameter, value: number, timing: Timing | undefined, heard = false): void {
    const tween = tweenOf(timing);
    if (heard || isTimed(tween)) parameter.rampTo(value, this.#now, tween);
    else parameter.jump(value, this.#now);
  }

  setSend(bus: string, level: number, timing: Timing | undefined): void {
    this.ramp(this.#sends.to(bus, this.#now), level, timing);
  }

  replaceSends(levels: Readonly<Record<string, number>>, timing: Timing | undefined): void {
    for (const bus of Object.keys(this.#sends.levels)) {
      if (!levels[bus]) this.setSend(bus, 0, timing);
    }
    for (const [bus, level] of Object.entries(levels)) this.setSend(bus, level, timing);
  }

  cancelScheduled(): void {
    this.cues.cancel();
    for (
      const parameter of [this.volume, this.pan, this.rate, ...this.#sends.parameters.values()]
    ) {
      parameter.hold(this.#now);
    }
    this.chain.hold(this.#now);
    this.readBack();
  }

  /** Brings the state in line with where the parameters are going. */
  readBack(): void {
    const { state, rate } = this;
    state.pan = this.pan.target;
    storeBusSettings(state, { volume: this.volume.target, sends: this.#sends.levels });
    if (rate.target === 1) delete state.rate;
    else state.rate = rate.target;
  }

  get #now(): number {
    return this.clock.now() / 1000;
  }
}

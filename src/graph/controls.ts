import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Repairs } from "../dsp/repairs.ts";
import { ChainSlot } from "../effects/effect_controls.ts";
import { Listener } from "../spatial/listener.ts";

/** One output may be this far behind another. */
const OUTPUT_LAG_SECONDS = 1;

/** A share of one bus's sound that goes to another. */
export interface Route {
  readonly to: BusControls;
  readonly share: Parameter;
}

/** The parameters of a bus. Each output that plays on it has a buffer of its own. */
export class BusControls {
  readonly volume: Parameter;
  /** 0 while it is muted, and otherwise 1. */
  readonly unmuted: Parameter;
  /** How far other buses are lowering it. */
  readonly ducking: Parameter;
  readonly pan: Parameter;
  readonly chain = new ChainSlot();
  /** Where its sound goes. The last is its output, and any others are fading out. */
  routes: Route[] = [];

  constructor(group: ParameterGroup) {
    this.volume = group.magnitude(1);
    this.unmuted = group.magnitude(1);
    this.ducking = group.magnitude(1);
    this.pan = group.signed(0);
  }

  get gains(): Parameter[] {
    return [this.volume, this.unmuted, this.ducking];
  }
}

/** The parameters that all of an engine's outputs share. */
export class SharedControls {
  readonly group = new ParameterGroup(OUTPUT_LAG_SECONDS);
  readonly master = new BusControls(this.group);
  readonly listener = new Listener(this.group);

  /** `speakers` are those that every output is mixed for. */
  constructor(readonly speakers: string, readonly repairs: Repairs) {}

  /** A bus that feeds the master. */
  addBus(): BusControls {
    const bus = new BusControls(this.group);
    bus.routes = [{ to: this.master, share: this.group.magnitude(1) }];
    return bus;
  }
}

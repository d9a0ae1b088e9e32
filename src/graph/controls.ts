import { OUTPUT_LAG_SECONDS, type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Repairs } from "../dsp/repairs.ts";
import { ChainSlot } from "../effects/chain_slot.ts";
import { Listener } from "../spatial/listener.ts";

/** A share of one bus's sound that goes to another. */
export interface BusLink {
  readonly to: BusControls;
  readonly share: Parameter;
}

/** The parameters of a bus. Each output that plays on it has a buffer of its own. */
export class BusControls {
  readonly volume: Parameter;
  /** This gain is 0 while the bus is muted, and otherwise 1. */
  readonly unmuted: Parameter;
  /** The gain by which other buses are lowering this one. */
  readonly ducking: Parameter;
  readonly pan: Parameter;
  readonly chain = new ChainSlot("bus");
  /** Where the bus's sound goes. The last link is its output, and any others are fading out. */
  links: BusLink[] = [];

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

  /** Every output is mixed for the same `speakers`. */
  constructor(readonly speakers: string, readonly repairs: Repairs) {}

  /** Makes a bus that feeds the master. */
  addBus(): BusControls {
    const bus = new BusControls(this.group);
    bus.links = [{ to: this.master, share: this.group.magnitude(1) }];
    return bus;
  }
}

import { OUTPUT_LAG_SECONDS, type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Repairs } from "../dsp/repairs.ts";
import { ChainSlot } from "../effects/chain_slot.ts";
import { Listener } from "../spatial/listener.ts";
import { Cues } from "./cues.ts";

/** A share of some sound that goes to a bus. A send has no bus while none has its name. */
export interface BusLink {
  readonly to: BusControls | undefined;
  readonly share: Parameter;
}

/** The end of some buses' present sound. Their voices fade out between these times. */
export interface Retirement {
  start: number;
  end: number;
  /** The buses that end together, and so go on feeding one another. */
  readonly epochs: Map<BusControls, Epoch>;
}

/**
 * One span of a bus's sound. Stopping the bus retires its epoch, which fades out with every tail in
 * it, while sounds that start later get a fresh one.
 */
export class Epoch {
  retirement: Retirement | null = null;

  constructor(readonly bus: BusControls) {}

  /** The epoch of another bus that this one's sound goes to. */
  leadsTo(bus: BusControls): Epoch {
    return this.retirement?.epochs.get(bus) ?? bus.epoch;
  }

  /** Whether its voices have begun their last fade by `time`, so that no other should join them. */
  closing(time: number): boolean {
    return this.retirement !== null && time >= this.retirement.start;
  }
}

/** The parameters of a bus. Each output that plays on it has a buffer of its own. */
export class BusControls {
  readonly volume: Parameter;
  /** This gain is 0 while the bus is muted, and otherwise 1. */
  readonly unmuted: Parameter;
  /** The gain by which other buses are lowering this one. */
  readonly ducking: Parameter;
  /** This gain fades the bus's output for its own pause. */
  readonly gate: Parameter;
  /** This gain fades the sends of the bus and its voices, for its own pause or a parent's. */
  readonly sendGate: Parameter;
  readonly pan: Parameter;
  readonly rate: Parameter;
  readonly chain = new ChainSlot("bus");
  /** Where the bus's sound goes. The last link is its output, and any others are fading out. */
  links: BusLink[] = [];
  sends: readonly BusLink[] = [];
  /** The rates that its voices take on: its own and its parents', leaving out those never set. */
  rates: readonly Parameter[] = [];
  /** The time from which the bus stands still, for its own pause or a parent's. */
  frozenAt = Infinity;
  epoch: Epoch = new Epoch(this);
  /** Is told the peak of each block of the bus's sound, and 0 when that ends. */
  onLevel: ((peak: number, time: number) => void) | null = null;

  constructor(group: ParameterGroup) {
    this.volume = group.magnitude(1);
    this.unmuted = group.magnitude(1);
    this.ducking = group.magnitude(1);
    this.gate = group.magnitude(1);
    this.sendGate = group.magnitude(1);
    this.pan = group.signed(0);
    this.rate = group.magnitude(1);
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
  /** The buses by name, which is how a send or a sidechain finds one that may come and go. */
  readonly named = new Map([["master", this.master]]);
  /** Commands for buses that wait for their time. Each is run before the block that it falls in. */
  readonly cues = new Cues();
  /** Whether any bus is paused. Time must then pass for a cue, which may resume it. */
  paused = false;
  #retirements: Retirement[] = [];

  /** Every output is mixed for the same `speakers`. */
  constructor(readonly speakers: string, readonly repairs: Repairs) {}

  /** Makes a bus that feeds the master. */
  addBus(): BusControls {
    const bus = new BusControls(this.group);
    bus.links = [{ to: this.master, share: this.group.magnitude(1) }];
    return bus;
  }

  /** Ends the present sound of these buses between two times. This can hasten an earlier end. */
  retire(buses: readonly BusControls[], start: number, end: number, now: number): void {
    const epochs = new Map(buses.map((bus) => [bus, bus.epoch]));
    this.#retirements = this.#retirements.filter((old) => old.end > now - OUTPUT_LAG_SECONDS);
    for (const old of this.#retirements) {
      if (!old.epochs.keys().some((bus) => epochs.has(bus))) continue;
      for (const [bus, epoch] of epochs) if (!old.epochs.has(bus)) old.epochs.set(bus, epoch);
      const within = old.epochs.keys().every((bus) => epochs.has(bus));
      if (within && end < old.end) Object.assign(old, { start: Math.min(start, old.start), end });
    }
    const retirement = { start, end, epochs };
    this.#retirements.push(retirement);
    for (const bus of buses) {
      bus.epoch.retirement = retirement;
      bus.epoch = new Epoch(bus);
    }
  }
}

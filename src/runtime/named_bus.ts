import type { BusState } from "../api/effects.ts";
import type { BusControls } from "../graph/controls.ts";
import { newBusState } from "./bus_state.ts";

/** A bus as callers know it, whichever outputs it sounds on. The master is one too. */
export class NamedBus {
  readonly state: BusState;
  /** How many of its own voices are being heard. */
  voices = 0;
  /** The time at which the fade of its own pause ends, or Infinity if it is not paused. */
  pauseEnd = Infinity;
  /** Whether its rate has ever been set. */
  hasRate = false;

  /** `parent` is the bus that it feeds, which only the master lacks. */
  constructor(name: string, readonly controls: BusControls, public parent: NamedBus | null) {
    this.state = newBusState(name);
  }

  /** This bus, and the buses that its sound passes through, ending with the master. */
  get path(): NamedBus[] {
    return this.parent ? [this, ...this.parent.path] : [this];
  }

  /** Whether its sound passes through `other`, which may be this bus itself. */
  isWithin(other: NamedBus): boolean {
    return this === other || (this.parent !== null && this.parent.isWithin(other));
  }
}

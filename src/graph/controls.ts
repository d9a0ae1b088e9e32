import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { Listener } from "../spatial/listener.ts";

/** One output may be this far behind another. */
const OUTPUT_LAG_SECONDS = 1;

/** The parameters of a bus. Each output that plays on it has a buffer of its own. */
export class BusControls {
  readonly volume: Parameter;
  /** 0 while it is muted, and otherwise 1. */
  readonly unmuted: Parameter;
  /** How far other buses are lowering it. */
  readonly ducking: Parameter;
  readonly pan: Parameter;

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
}

import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import type { BusLink, SharedControls } from "./controls.ts";
import { Fader } from "./fader.ts";
import type { MixInput } from "./mix_input.ts";

/** Where a link leads on one output. */
export interface Destination {
  readonly input: MixInput;
  /** This gain fades a retired bus's sound as it leaves the buses that end with it. */
  readonly exit: Parameter;
}

/** The faders through which one sound feeds buses. */
export class Outlets {
  readonly #faders = new WeakMap<BusLink, { fader: Fader; gains: Parameter[] }>();
  #begun = false;

  /** Every link is scaled by `gains` too. Those and the shares belong to `group` or the shared one. */
  constructor(
    readonly shared: SharedControls,
    readonly group: ParameterGroup,
    readonly gains: readonly Parameter[],
  ) {}

  /** Adds `sound` to each link's destination, if it has one, from the output's `frame` on. */
  feed(
    links: readonly BusLink[],
    destinationOf: (link: BusLink) => Destination | null,
    sound: PlanarBuffer,
    frame: number,
  ): void {
    for (const link of links) {
      const destination = destinationOf(link);
      if (!destination) {
        this.#faders.delete(link);
        continue;
      }
      const { input, exit } = destination,
        outlet = this.#faders.get(link) ?? this.#open(link, exit);
      outlet.gains[0] = exit;
      outlet.fader.mix(sound, input, frame);
      input.end = Math.max(input.end, frame + sound.frames);
    }
    this.#begun = true;
  }

  #open(link: BusLink, exit: Parameter): { fader: Fader; gains: Parameter[] } {
    const { shared } = this, gains = [exit, link.share, ...this.gains];
    const pans = link.to && link.to !== shared.master ? [link.to.pan] : [];
    const outlet = { fader: new Fader(gains, pans, this.group, shared), gains };
    // A link that opens in the middle of a sound would otherwise begin with a click.
    if (this.#begun) outlet.fader.riseFromSilence();
    this.#faders.set(link, outlet);
    return outlet;
  }
}

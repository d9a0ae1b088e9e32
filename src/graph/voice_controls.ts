import type { PlayOptions } from "../api/playback.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { ChainSlot } from "../effects/effect_controls.ts";
import type { EfxRouting } from "../effects/efx_routing.ts";
import type { Listener } from "../spatial/listener.ts";
import { Spatializer } from "../spatial/spatializer.ts";

/** A meter works out what a voice has played from its parameters, so they remember this much. */
const LOOK_BACK_SECONDS = 0.4;

/** Everything that shapes one voice. Each gain has its own ramps, so that none can undo another. */
export class VoiceControls {
  readonly group = new ParameterGroup(LOOK_BACK_SECONDS);
  readonly volume: Parameter;
  readonly pan: Parameter;
  readonly rate: Parameter;
  /** Fades in at the start, and out for a stop. */
  readonly envelope = this.group.magnitude(1);
  /** Fades out for a pause, and in again after it. */
  readonly gate = this.group.magnitude(1);
  /** Fades out the sound's own last stretch. */
  readonly ending = this.group.magnitude(1);
  /** Fades out towards the time limit. */
  readonly closing = this.group.magnitude(1);
  /** Hides a jump: a seek, a change of route, or data running out. */
  readonly seam = this.group.magnitude(1);
  readonly swell = this.group.magnitude(1);
  /** The spatializer, once the voice has a position. */
  placed: Spatializer | null = null;
  routing: EfxRouting | null = null;
  /** For a live input: the factor on its speed that keeps it in step with its own clock. */
  trim: number | null = null;
  /** Null until it has had a chain. */
  chain: ChainSlot | null = null;
  readonly gains: Parameter[];
  readonly #listener: Listener;
  readonly #options: PlayOptions;
  #spatializer: Spatializer | null = null;

  constructor(listener: Listener, options: PlayOptions, replayFactor: number) {
    this.#listener = listener;
    this.#options = options;
    this.volume = this.group.magnitude(options.initial_volume ?? 1);
    this.pan = this.group.signed(options.initial_pan ?? 0);
    this.rate = this.group.magnitude(options.rate ?? 1);
    this.gains = [
      this.volume,
      this.envelope,
      this.gate,
      this.ending,
      this.closing,
      this.seam,
      this.swell,
    ];
    if (replayFactor !== 1) this.gains.push(this.group.magnitude(replayFactor));
    if (options.position) this.placed = this.spatializer;
  }

  get spatializer(): Spatializer {
    return this.#spatializer ??= new Spatializer(this.group, this.#listener, this.#options);
  }

  /** Gives it its first position, which has nowhere to ramp from. */
  place(position: readonly number[], now: number): void {
    this.placed = this.spatializer;
    this.placed.position.jump(position, now);
  }

  /** Where its chain goes. Asking gives it one. */
  get chainSlot(): ChainSlot {
    if (!this.chain) this.group.changes++;
    return this.chain ??= new ChainSlot();
  }

  route(routing: EfxRouting | null): void {
    if (routing === this.routing || JSON.stringify(routing) === JSON.stringify(this.routing)) {
      return;
    }
    this.routing = routing;
    this.group.changes++;
  }
}

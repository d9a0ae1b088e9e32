import type { PlayOptions } from "../api/playback.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { EfxRouting } from "../effects/efx_routing.ts";
import type { Listener } from "../spatial/listener.ts";
import { Spatializer } from "../spatial/spatializer.ts";

/** OpenAL is told a voice's direction as of the output's frame, which is a little behind its own. */
const DIRECTION_LAG_SECONDS = 0.03;

/** Everything that shapes one voice. Each gain has its own ramps, so that none can undo another. */
export class VoiceControls {
  readonly group = new ParameterGroup(DIRECTION_LAG_SECONDS);
  readonly volume: Parameter;
  readonly pan: Parameter;
  readonly rate: Parameter;
  /** Fades in, and out for a pause or a stop. */
  readonly envelope = this.group.magnitude(1);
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
  readonly #listener: Listener;
  readonly #options: PlayOptions;
  #spatializer: Spatializer | null = null;

  constructor(listener: Listener, options: PlayOptions) {
    this.#listener = listener;
    this.#options = options;
    this.volume = this.group.magnitude(options.initial_volume ?? 1);
    this.pan = this.group.signed(options.initial_pan ?? 0);
    this.rate = this.group.magnitude(options.rate ?? 1);
    if (options.position) this.placed = this.spatializer;
  }

  get gains(): Parameter[] {
    return [this.volume, this.envelope, this.ending, this.closing, this.seam, this.swell];
  }

  get spatializer(): Spatializer {
    return this.#spatializer ??= new Spatializer(this.group, this.#listener, this.#options);
  }

  /** Gives it its first position, which has nowhere to ramp from. */
  place(position: readonly number[], now: number): void {
    this.placed = this.spatializer;
    this.placed.position.jump(position, now);
  }

  route(routing: EfxRouting | null): void {
    if (routing === this.routing || JSON.stringify(routing) === JSON.stringify(this.routing)) {
      return;
    }
    this.routing = routing;
    this.group.changes++;
  }
}

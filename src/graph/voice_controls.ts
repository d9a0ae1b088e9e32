import type { Room } from "../api/chain.ts";
import type { Effects } from "../api/effects.ts";
import type { PlayOptions } from "../api/playback.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { type ChainSlot, NO_CHAIN } from "../effects/chain_slot.ts";
import { type EfxRouting, efxRouting, reverbSend, sameRouting } from "../loopback/efx_routing.ts";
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
  /** This gain fades in at the start, and out for a stop. */
  readonly envelope = this.group.magnitude(1);
  /** This gain fades out for a pause, and in again after it. */
  readonly gate = this.group.magnitude(1);
  /** This gain fades out the sound's own last stretch. */
  readonly ending = this.group.magnitude(1);
  /** This gain fades out towards the time limit. */
  readonly closing = this.group.magnitude(1);
  /** This gain hides a jump: a seek, a change of path, or data running out. */
  readonly seam = this.group.magnitude(1);
  readonly swell = this.group.magnitude(1);
  /** The spatializer, once the voice has a position. */
  positioned: Spatializer | null = null;
  routing: EfxRouting | null = null;
  /** The factor on the speed of a live input that keeps it in step with its own clock. */
  trim: number | null = null;
  /** The slot for its chain, once it has had one. */
  chain: ChainSlot | null = null;
  /** The same slot, from the time that it first holds an effect for an insert to run. */
  inserts: ChainSlot | null = null;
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
    if (options.position) this.positioned = this.spatializer;
  }

  get spatializer(): Spatializer {
    return this.#spatializer ??= new Spatializer(this.group, this.#listener, this.#options);
  }

  /** Gives the voice its first position, which has nowhere to ramp from. */
  setFirstPosition(position: readonly number[], now: number): void {
    this.positioned = this.spatializer;
    this.positioned.position.jump(position, now);
  }

  /** Takes up a change to its chain or to the `effects` options of the playback and its bus. */
  route(options: (Effects | null)[]): void {
    const { effects, inserted } = this.chain?.chain ?? NO_CHAIN;
    const sends = effects.slice(inserted.length).map((reverb) =>
      reverbSend(reverb.data.get("room") as Room, reverb.parameter("level"))
    );
    const routing = efxRouting(options, sends);
    if (!sameRouting(routing, this.routing)) this.routing = routing;
    if (inserted.length > 0) this.inserts = this.chain;
    this.group.changes++;
  }
}

import type { Room } from "../api/chain.ts";
import type { Effects } from "../api/effects.ts";
import type { PlayOptions } from "../api/playback.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { ChainSlot } from "../effects/chain_slot.ts";
import { type EfxRouting, efxRouting, reverbSend, sameRouting } from "../loopback/efx_routing.ts";
import type { Listener } from "../spatial/listener.ts";
import { Spatializer } from "../spatial/spatializer.ts";
import type { BusLink } from "./controls.ts";

/** A meter works out what a voice has played from its parameters, so they remember this much. */
const LOOK_BACK_SECONDS = 0.4;

/** A voice whose gain is below this, -80 dB, is virtual: it is not mixed, and only keeps its place. */
export const MIN_AUDIBLE_GAIN = 1e-4;

const MIN_DECAY_SECONDS = 0.001;

const NO_SENDS: readonly BusLink[] = [];

/** Everything that shapes one voice. Each gain has its own ramps, so that none can undo another. */
export class VoiceControls {
  readonly group = new ParameterGroup(LOOK_BACK_SECONDS, true);
  readonly volume: Parameter;
  readonly pan: Parameter;
  readonly rate: Parameter;
  /** The speed with the pitch kept, and the pitch in semitones with the length kept. */
  readonly speed: Parameter;
  readonly pitch: Parameter;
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
  readonly chain = new ChainSlot("playback");
  sends: readonly BusLink[] = NO_SENDS;
  occlusion: Parameter | null = null;
  /** The attack, decay and sustain of the `envelope` option. */
  contour: Parameter | null = null;
  /** Whether the voice has ever had sends, occlusion or an effect that an insert must run. */
  needsInsert = false;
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
    this.speed = this.group.magnitude(options.speed ?? 1);
    this.pitch = this.group.signed(options.pitch ?? 0);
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
    // Unlike a move, this changes the voice's path.
    this.group.changes++;
  }

  /** Gives the voice's occlusion, which it has from now on. */
  occlude(): Parameter {
    this.needsInsert = true;
    return this.occlusion ??= this.group.magnitude(0);
  }

  /** Has the voice rise to full level, and then fall to `sustain`, from the time that it starts. */
  shape(attack: number, decay: number, sustain: number, now: number): void {
    const contour = this.contour = this.group.magnitude(0);
    contour.append(1, now, attack);
    if (sustain < 1) contour.append(sustain, now, Math.max(decay, MIN_DECAY_SECONDS));
    this.gains.push(contour);
  }

  /** Holds each setting that a command can ramp where it is, and drops the ramps that have not begun. */
  holdRamps(now: number): void {
    const { position, velocity, cone } = this.#spatializer ?? {},
      shares = this.sends.map(({ share }) => share);
    const settings = [this.volume, this.pan, this.rate, this.speed, this.pitch, this.occlusion];
    for (const parameter of [...settings, position, velocity, cone, ...shares]) {
      parameter?.hold(now);
    }
  }

  /** The highest gain that the voice has between two times, leaving out its pan and its bus. */
  loudestBetween(from: number, to: number): number {
    let gain = 1;
    for (const parameter of this.gains) {
      if (parameter.settled(from)) gain *= parameter.target;
      else if (parameter === this.seam) continue;
      else if (parameter.nextBreakpoint(from) < to) gain *= parameter.highest;
      else gain *= Math.max(parameter.at(from), parameter.at(to));
    }
    const { positioned } = this;
    if (!positioned || gain < MIN_AUDIBLE_GAIN) return gain;
    positioned.locate(from);
    const atFirst = positioned.gain;
    positioned.locate(to);
    return gain * Math.max(atFirst, positioned.gain);
  }

  /** The time up to which none of the voice's own gains, nor its position, will change. */
  quietUntil(time: number): number {
    const { positioned } = this;
    let until = Infinity;
    for (
      const parameter of positioned
        ? [...this.gains, positioned.position, positioned.cone]
        : this.gains
    ) {
      until = Math.min(until, parameter.rampAt(time) ? time : parameter.nextBreakpoint(time));
    }
    return until;
  }

  /** How far the listener can go from where it is at `time`, and still not hear the voice. */
  distanceToAudible(time: number): number {
    const gain = this.gains.reduce((product, parameter) => product * parameter.at(time), 1);
    if (gain < MIN_AUDIBLE_GAIN) return Infinity;
    return this.positioned?.distanceWithin(MIN_AUDIBLE_GAIN / gain, time) ?? 0;
  }

  /** Takes up a change to its chain or to the `effects` options of the playback and its bus. */
  route(options: (Effects | null)[]): void {
    const { effects, inserted } = this.chain.chain;
    const sends = effects.slice(inserted.length).map((reverb) =>
      reverbSend(reverb.data.get("room") as Room, reverb.parameter("level"))
    );
    const routing = efxRouting(options, sends);
    if (!sameRouting(routing, this.routing)) this.routing = routing;
    this.needsInsert ||= inserted.length > 0;
    this.group.changes++;
  }
}

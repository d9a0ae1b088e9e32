import type { Parameter } from "../dsp/parameter.ts";
import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { DEFAULT_RAMP_SECONDS } from "../dsp/ramp.ts";
import type { Insert } from "../effects/insert.ts";
import type { BusControls, BusLink, Epoch } from "./controls.ts";
import { Fader } from "./fader.ts";
import type { GraphContext } from "./graph_context.ts";
import { MixInput } from "./mix_input.ts";
import { OpenALMix } from "./openal_mix.ts";
import { type Destination, Outlets } from "./outlets.ts";
import { Strip } from "./strip.ts";
import type { VoiceInsert } from "./voice_insert.ts";

/** One epoch of a bus's sound on one output. It exists only while there is some. */
export class Bus {
  readonly controls: BusControls;
  readonly strip: Strip;
  /** This gain takes the bus's tails down once its epoch has been retired. */
  readonly exit: Parameter;
  /** Whether a bus that feeds this one has more to give. */
  fedByBus = false;
  /** Whether a chain or an effect of OpenAL's was heard in the last block. */
  audible = false;
  /** The bus's sound after its chain and its volume. */
  readonly #output: MixInput;
  readonly #fader: Fader;
  readonly #links: Outlets;
  readonly #sends: Outlets;
  /** The strips of the voices that have a chain, sends or occlusion. */
  readonly #voiceStrips = new Map<Strip, VoiceInsert>();
  #openAL: OpenALMix | null = null;
  /** Whether its voices' strips or OpenAL gave it sound in the block in hand. */
  #fedByVoices = false;
  /** The frame up to which it has been summed, and the end of the fade that `exit` has been given. */
  #summedUntil: number;
  #fadeEnd = Infinity;

  constructor(readonly graph: GraphContext, readonly epoch: Epoch, insert: Insert) {
    const shared = graph.setup.controls, controls = this.controls = epoch.bus;
    this.strip = new Strip(graph, insert);
    this.exit = shared.group.magnitude(1);
    this.#output = MixInput.atOutputRate("a bus's output", graph);
    // Any other bus's pan is applied by what feeds it, because it must spare positioned voices.
    const pans = controls === shared.master ? [controls.pan] : [];
    this.#fader = new Fader(controls.gains, pans, shared.group, shared);
    this.#links = new Outlets(shared, shared.group, [controls.gate]);
    this.#sends = new Outlets(shared, shared.group, [controls.sendGate]);
    this.#summedUntil = graph.clock.frame;
  }

  /** Whether the bus has more to give after the block in hand. */
  get busy(): boolean {
    return this.fedByBus || this.#voiceStrips.size > 0 || this.#openAL !== null || this.strip.fed ||
      this.strip.insert.ringing;
  }

  /** Whether the bus is paused and its voices have left, so that its tails stand still. */
  get dormant(): boolean {
    return this.controls.frozenAt <= this.graph.clock.now && !this.#openAL?.hasVoices &&
      !this.#strips.some((strip) => strip.fed);
  }

  /** Whether a voice is writing to the bus. */
  get hasVoices(): boolean {
    return this.#openAL?.hasVoices || this.#strips.some((strip) => strip.hasVoices);
  }

  /** Whether an echo, a reverb or a module on the bus, or on one of its voices, could outlast them. */
  get hasTail(): boolean {
    return this.#openAL?.hasTail || this.#strips.some(({ insert }) => insert.hasTail);
  }

  /** The inserts of its voices. */
  get voiceInserts(): VoiceInsert[] {
    return [...this.#voiceStrips.values(), ...this.#openAL?.inserts ?? []];
  }

  /** The mix of the voices that need HRTF or EFX. */
  get openAL(): OpenALMix {
    return this.#openAL ??= new OpenALMix(this.graph);
  }

  holds(strip: Strip): boolean {
    return this.#voiceStrips.has(strip);
  }

  addStrip(insert: VoiceInsert): Strip {
    const strip = new Strip(this.graph, insert);
    this.#voiceStrips.set(strip, insert);
    return strip;
  }

  /** Call before the voices write a block, unless the bus is dormant. */
  prepare(): void {
    const { frame } = this.graph.clock, slept = frame - this.#summedUntil;
    if (slept > 0) {
      for (const { buffer } of [this.#output, ...this.#strips.map(({ input }) => input)]) {
        buffer.skipTo(frame);
      }
      this.#openAL?.postpone(slept);
    }
    this.#summedUntil = frame;
    this.fedByBus = false;
    this.strip.prepare();
    for (const strip of this.#voiceStrips.keys()) strip.prepare();
    this.#openAL?.prepare();
  }

  /** Starts the fade of a retired epoch. With no tail to take along, it follows the voices' own fades. */
  fadeOut(hasTail: () => boolean): void {
    const { start, end } = this.epoch.retirement!, { now } = this.graph.clock;
    if (end >= this.#fadeEnd) return;
    const at = Math.max(now, hasTail() ? start : end);
    this.exit.rampTo(0, now, { at, seconds: Math.max(end - at, DEFAULT_RAMP_SECONDS) });
    this.#fadeEnd = end;
  }

  /** Runs the voices' own effects and sends on the block in hand. */
  sumVoices(destinationOf: (link: BusLink) => Destination | null): void {
    const { frame } = this.graph.clock,
      frames = this.graph.blockEnd - frame,
      { buffer } = this.strip.input;
    this.audible = false;
    this.#fedByVoices = this.#voiceStrips.size > 0 || this.#openAL !== null;
    for (const [strip, insert] of this.#voiceStrips) {
      const sound = strip.process(false);
      buffer.window(frame, frames).add(sound);
      insert.history.record(frame, sound);
      insert.sends.feed(insert.controls.sends, destinationOf, sound, frame);
      this.audible ||= insert.audible;
      if (strip.fed || insert.ringing) continue;
      strip.dispose();
      this.#voiceStrips.delete(strip);
    }
    if (this.#openAL?.busy) this.#openAL.addTo(buffer.window(frame, frames), destinationOf);
    this.audible ||= this.#openAL?.audible === true;
    if (this.#openAL?.busy === false) {
      this.#openAL.dispose();
      this.#openAL = null;
    }
  }

  /** Finishes the block in hand, passes it on along `links` and its sends, and gives it. */
  sum(
    links: readonly BusLink[],
    destinationOf: (link: BusLink) => Destination | null,
  ): PlanarBuffer {
    const { clock: { frame }, blockEnd } = this.graph, { buffer } = this.#output;
    const sum = this.strip.process(this.fedByBus || this.#fedByVoices);
    this.audible ||= this.strip.insert.audible;
    buffer.release(frame);
    this.#fader.mix(sum, this.#output, frame);
    const sound = buffer.window(frame, blockEnd - frame);
    this.#links.feed(links, destinationOf, sound, frame);
    this.#sends.feed(this.controls.sends, destinationOf, sound, frame);
    this.#summedUntil = blockEnd;
    return sound;
  }

  dispose(): void {
    for (const strip of this.#strips) strip.dispose();
    this.#output.dispose();
    this.#openAL?.dispose();
  }

  get #strips(): Strip[] {
    return [this.strip, ...this.#voiceStrips.keys()];
  }
}

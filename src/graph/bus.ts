import type { Insert } from "../effects/insert.ts";
import type { BusControls, BusLink } from "./controls.ts";
import { Fader } from "./fader.ts";
import type { GraphContext } from "./graph_context.ts";
import { MixInput } from "./mix_input.ts";
import { OpenALMix } from "./openal_mix.ts";
import { Strip, type VoiceChain } from "./strip.ts";

/** A bus's sound on one output. It exists only while there is some. */
export class Bus {
  readonly strip: Strip;
  /** The bus's sound after its chain and its volume. */
  readonly output: MixInput;
  /** Whether a bus that feeds this one has more to give. */
  fedByBus = false;
  /** Whether a chain or an effect of OpenAL's was heard in the last block. */
  audible = false;
  /** How far the bus has got with the block in hand. */
  stage: "open" | "summing" | "summed" = "open";
  readonly #fader: Fader;
  readonly #linkFaders = new WeakMap<BusLink, Fader>();
  /** The strips of the voices that have a chain. */
  readonly #voiceStrips = new Map<Strip, VoiceChain>();
  #openAL: OpenALMix | null = null;

  constructor(readonly graph: GraphContext, readonly controls: BusControls, insert: Insert) {
    const shared = graph.setup.controls;
    this.strip = new Strip(graph, insert);
    this.output = MixInput.atOutputRate("a bus's output", graph);
    // Any other bus's pan is applied by what feeds it, because it must spare positioned voices.
    const pans = controls === shared.master ? [controls.pan] : [];
    this.#fader = new Fader(controls.gains, pans, shared.group, shared);
  }

  /** Whether the bus has more to give after the block in hand. */
  get busy(): boolean {
    return this.#fed || this.strip.fed || this.strip.insert.ringing;
  }

  /** Whether a voice is writing to the bus. */
  get hasVoices(): boolean {
    return this.#openAL?.hasVoices || this.#strips.some((strip) => strip.hasVoices);
  }

  /** Whether an echo, a reverb or a module on the bus, or on one of its voices, could outlast them. */
  get hasTail(): boolean {
    return this.#openAL?.hasTail || this.#strips.some(({ insert }) => insert.hasTail);
  }

  /** The mix of the voices that need HRTF or EFX. */
  get openAL(): OpenALMix {
    return this.#openAL ??= new OpenALMix(this.graph);
  }

  holds(strip: Strip): boolean {
    return this.#voiceStrips.has(strip);
  }

  /** Makes a strip for a voice that has a chain. */
  addStrip(chain: VoiceChain): Strip {
    const strip = new Strip(this.graph, chain.insert);
    this.#voiceStrips.set(strip, chain);
    return strip;
  }

  /** Call before the voices write a block. */
  prepare(): void {
    this.fedByBus = false;
    this.stage = "open";
    this.strip.prepare();
    for (const strip of this.#voiceStrips.keys()) strip.prepare();
    this.#openAL?.prepare();
  }

  /** Sums the block in hand into `output`. */
  sum(): void {
    const { frame } = this.graph.clock, frames = this.graph.blockEnd - frame;
    const { buffer } = this.strip.input, fed = this.#fed;
    this.audible = false;
    for (const [strip, { history }] of this.#voiceStrips) {
      const sound = strip.process(false);
      buffer.window(frame, frames).add(sound);
      history.record(frame, sound);
      this.audible ||= strip.insert.audible;
      if (strip.fed || strip.insert.ringing) continue;
      strip.dispose();
      this.#voiceStrips.delete(strip);
    }
    if (this.#openAL?.busy) this.#openAL.addTo(buffer.window(frame, frames));
    this.audible ||= this.#openAL?.audible === true;
    if (this.#openAL?.busy === false) {
      this.#openAL.dispose();
      this.#openAL = null;
    }
    const sound = this.strip.process(fed);
    this.audible ||= this.strip.insert.audible;
    this.output.buffer.release(frame);
    this.#fader.mix(sound, this.output, frame);
  }

  /** Adds its share of the summed block into the bus that a link leads to. */
  feed(link: BusLink, parent: Bus): void {
    const { clock: { frame }, blockEnd, setup: { controls: shared } } = this.graph;
    let fader = this.#linkFaders.get(link);
    if (!fader) {
      const pans = link.to === shared.master ? [] : [link.to.pan];
      this.#linkFaders.set(link, fader = new Fader([link.share], pans, shared.group, shared));
    }
    const { input } = parent.strip;
    fader.mix(this.output.buffer.window(frame, blockEnd - frame), input, frame);
    input.end = Math.max(input.end, blockEnd);
    parent.fedByBus ||= this.busy;
  }

  dispose(): void {
    for (const strip of this.#strips) strip.dispose();
    this.output.dispose();
    this.#openAL?.dispose();
  }

  get #strips(): Strip[] {
    return [this.strip, ...this.#voiceStrips.keys()];
  }

  get #fed(): boolean {
    return this.fedByBus || this.#voiceStrips.size > 0 || this.#openAL !== null;
  }
}

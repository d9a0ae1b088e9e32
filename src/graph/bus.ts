import { addPlanes } from "../dsp/kernels.ts";
import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { ParameterGroup } from "../dsp/parameter.ts";
import type { Repairs } from "../dsp/repairs.ts";
import type { Insert } from "../effects/insert.ts";
import type { BusControls, Route, SharedControls } from "./controls.ts";
import { Fader } from "./fader.ts";
import type { FrameClock } from "./frame_clock.ts";
import type { History } from "./history.ts";
import { Input } from "./input.ts";
import type { LoopbackPool } from "./loopback_pool.ts";
import { OpenALMix } from "./openal_mix.ts";
import { Strip } from "./strip.ts";
import type { Tap } from "./tap.ts";

/** A bus's sound on one output. It exists only while there is some. */
export class Bus {
  readonly controls: BusControls;
  readonly strip: Strip;
  /** Its sound after its chain and its volume. */
  readonly output: Input;
  /** Whether a bus that feeds it has more to give. */
  fedByBus = false;
  /** Whether a chain or an effect of OpenAL's was heard in the last block. */
  audible = false;
  /** How far it is with the block in hand. */
  stage: "open" | "summing" | "summed" = "open";
  readonly #clock: FrameClock;
  readonly #group: ParameterGroup;
  readonly #speakers: string;
  readonly #repairs: Repairs;
  readonly #fader: Fader;
  readonly #loopbacks: LoopbackPool;
  readonly #sends = new WeakMap<Route, Fader>();
  /** Those of the voices that have a chain. */
  readonly #voiceStrips = new Map<Strip, History>();
  #openAL: OpenALMix | null = null;

  constructor(
    clock: FrameClock,
    controls: BusControls,
    shared: SharedControls,
    insert: Insert,
    loopbacks: LoopbackPool,
  ) {
    const { group, speakers, repairs } = shared;
    this.controls = controls;
    this.strip = new Strip(clock, speakers.length, insert);
    this.output = new Input(
      clock,
      new MixBuffer(speakers.length, clock.frame),
      clock.sampleRate,
      0,
    );
    this.#clock = clock;
    this.#group = group;
    this.#speakers = speakers;
    this.#repairs = repairs;
    // Any other bus's pan is applied by what feeds it, because it must spare voices that have a place.
    const pans = controls === shared.master ? [controls.pan] : [];
    this.#fader = new Fader(controls.gains, pans, group, group, speakers, repairs).spread(
      speakers.length,
    );
    this.#loopbacks = loopbacks;
  }

  /** Whether it has more to give after the block in hand. */
  get busy(): boolean {
    return this.#fed || this.strip.fed || this.strip.insert.ringing;
  }

  /** Whether a voice is writing to it. */
  get hasVoices(): boolean {
    return this.#openAL?.hasVoices ||
      [this.strip, ...this.#voiceStrips.keys()].some((strip) => strip.hasVoices);
  }

  /** Whether an echo, a reverb or a module on it, or on one of its voices, could outlast them. */
  get hasTail(): boolean {
    return this.#openAL?.hasTail ||
      [this.strip, ...this.#voiceStrips.keys()].some(({ insert }) => insert.hasTail);
  }

  /** Those of its voices that need HRTF or EFX. */
  get openAL(): OpenALMix {
    return this.#openAL ??= new OpenALMix(
      this.#clock,
      this.#loopbacks.take(),
      this.strip.input.horizon,
    );
  }

  holds(strip: Strip): boolean {
    return this.#voiceStrips.has(strip);
  }

  /** A strip of its own for a voice that has a chain. */
  addStrip({ insert, history }: Tap): Strip {
    const strip = new Strip(this.#clock, this.#speakers.length, insert);
    strip.prepare(this.strip.input.horizon);
    this.#voiceStrips.set(strip, history);
    return strip;
  }

  /** Call before the voices write the block that ends at the output's frame `until`. */
  prepare(until: number): void {
    this.fedByBus = false;
    this.stage = "open";
    this.strip.prepare(until);
    for (const strip of this.#voiceStrips.keys()) strip.prepare(until);
    this.#openAL?.prepare(until);
  }

  /** Sums the block in hand into `output`. */
  sum(): void {
    const { frame } = this.#clock, { buffer, horizon } = this.strip.input, frames = horizon - frame;
    const fed = this.#fed;
    this.audible = false;
    for (const [strip, history] of this.#voiceStrips) {
      const from = strip.process(false), own = strip.input.buffer;
      addPlanes(own.channels, from, own.stride, buffer.reach(frame, frames), buffer.stride, frames);
      history.record(frame, frames, own, frame);
      this.audible ||= strip.insert.audible;
      if (strip.fed || strip.insert.ringing) continue;
      strip.dispose();
      this.#voiceStrips.delete(strip);
    }
    if (this.#openAL?.busy) this.#openAL.addTo(buffer, frame, frames);
    this.audible ||= this.#openAL?.audible === true;
    if (this.#openAL?.busy === false) {
      this.#loopbacks.giveBack(this.#openAL.loopback);
      this.#openAL = null;
    }
    const place = this.strip.process(fed);
    this.audible ||= this.strip.insert.audible;
    this.output.buffer.release(frame);
    this.#fader.mix(place, buffer.stride, this.output, frame, frames);
  }

  /** Adds its share of the summed block into the bus that a route leads to. */
  send(route: Route, parent: Bus): void {
    const { frame } = this.#clock,
      { buffer } = this.output,
      frames = this.strip.input.horizon - frame;
    let fader = this.#sends.get(route);
    if (!fader) {
      const pans = route.to.routes.length > 0 ? [route.to.pan] : [];
      fader = new Fader(
        [route.share],
        pans,
        this.#group,
        this.#group,
        this.#speakers,
        this.#repairs,
      ).spread(
        buffer.channels,
      );
      this.#sends.set(route, fader);
    }
    fader.mix(buffer.reach(frame, frames), buffer.stride, parent.strip.input, frame, frames);
    parent.strip.input.end = Math.max(parent.strip.input.end, frame + frames);
    parent.fedByBus ||= this.busy;
  }

  dispose(): void {
    this.strip.dispose();
    this.output.dispose();
    for (const strip of this.#voiceStrips.keys()) strip.dispose();
    this.#openAL?.dispose();
    this.#openAL?.loopback.dispose();
  }

  get #fed(): boolean {
    return this.fedByBus || this.#voiceStrips.size > 0 || this.#openAL !== null;
  }
}

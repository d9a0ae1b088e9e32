import { PLANE, SCRATCH } from "../dsp/kernels.ts";
import { MAX_BATCH_FRAMES } from "../dsp/mono_batch.ts";
import { DEFAULT_RAMP_SECONDS } from "../dsp/ramp.ts";
import type { ChainSlot } from "../effects/effect_controls.ts";
import type { EfxRouting } from "../effects/efx_routing.ts";
import { ClipFeed } from "../sources/feed/clip_feed.ts";
import type { Feed } from "../sources/feed/feed.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { Bus } from "./bus.ts";
import type { BusControls } from "./controls.ts";
import { Fader } from "./fader.ts";
import { FeedReader } from "./feed_reader.ts";
import type { Graph } from "./graph.ts";
import type { History } from "./history.ts";
import type { Input } from "./input.ts";
import type { Mixdown } from "./mixdown.ts";
import type { Strip } from "./strip.ts";
import type { VoiceControls } from "./voice_controls.ts";

/** While its rate ramps or Doppler may act, a voice's speed is worked out this often. */
const SPEED_FRAMES = 64;

/** How a voice begins: wherever is cheapest, on an exact frame, or in mid-frame as another ends. */
export type Onset = "near" | "exact" | "seamless";

/** Takes a voice's feed to its bus, by the cheapest route that does all that its controls ask. */
export class VoiceWriter {
  readonly reader: FeedReader;
  readonly fader: Fader;
  mixdown: Mixdown;
  input: Input | null = null;
  /** The input's frame that the next frame goes to. */
  cursor = 0;
  /** What has come out of its chain, if it has one. */
  history: History | null = null;
  readonly #graph: Graph;
  readonly #bus: BusControls;
  readonly #controls: VoiceControls;
  // What the route was chosen for.
  #placed: Spatializer | null = null;
  #routing: EfxRouting | null = null;
  #chain: ChainSlot | null = null;
  #strip: Strip | null = null;
  #throughOpenAL = false;
  #varispeed = false;
  /** The reader's step holds until this frame, while the controls have had so many changes. */
  #stepEnd = -Infinity;
  #changes = -1;

  constructor(graph: Graph, bus: BusControls, controls: VoiceControls, feed: Feed) {
    this.reader = new FeedReader(feed);
    this.#graph = graph;
    this.mixdown = graph.mixdown;
    this.#bus = bus;
    this.#controls = controls;
    this.fader = this.newFader();
  }

  /** While on an input: the time of the next frame. */
  get time(): number {
    return this.input!.timeOf(this.cursor);
  }

  /** Whether, from `time` on, each of the feed's frames would go to one of the output's. */
  copiesFrom(time: number): boolean {
    const { routing, placed } = this.#controls;
    return this.reader.feed.sampleRate === this.#graph.clock.sampleRate && !routing && !placed &&
      !this.#varies(time);
  }

  /** Gets on an input, so that the feed's next frame falls at `time`. */
  join(time: number, onset: Onset, varies: boolean = this.#varies(time)): void {
    const { reader } = this, graph = this.#graph;
    const { placed, routing, chain } = this.#controls;
    const bus = this.mixdown.busFor(this.#bus);
    this.#placed = placed;
    this.#routing = routing;
    this.#chain = chain;
    this.#throughOpenAL = routing !== null || (placed !== null && graph.hrtf);
    this.#varispeed = this.#resamplesItself || varies;
    reader.channels = placed ? 1 : reader.feed.channels;
    const input = this.input = this.#inputOn(bus, time, onset);
    input.voices++;
    if (placed) this.fader.place(placed, !this.#throughOpenAL);
    else this.fader.spread(reader.channels);
    this.cursor = Math.max(0, Math.round(input.frameAt(time)));
    reader.step = this.#varispeed ? this.#stepAt(time) : 1;
    if (!this.#varispeed) reader.fraction = 0;
    else if (onset === "seamless" && !reader.copies) {
      this.cursor = input.frameFrom(time);
      reader.skip(Math.max(0, this.cursor - input.frameAt(time)));
    }
    this.#changes = -1;
  }

  /** Gets off its input, and gives the time at which the feed's next frame would have fallen. */
  leave(): number {
    const { reader } = this, input = this.input!, graph = this.#graph;
    const time = input.timeOf(this.cursor - reader.fraction / reader.step);
    this.input = null;
    input.voices--;
    const end = Math.max(this.cursor, input.voices > 0 ? 0 : input.end);
    graph.soundsUntil = Math.max(graph.soundsUntil, Math.round(input.outputFrameOf(end)));
    return time;
  }

  /** Takes up any change of route or speed, and says for how many frames the speed will hold. */
  prepare(): number {
    const changes = this.#controls.group.changes + this.#graph.setup.controls.group.changes;
    if (changes !== this.#changes || this.cursor >= this.#stepEnd) {
      this.#reroute();
      this.#planSpeed();
      this.#changes = changes;
    }
    return this.#stepEnd - this.cursor;
  }

  write(frames: number): void {
    const { reader, fader } = this, input = this.input!;
    while (frames > 0) {
      const count = Math.min(frames, reader.mostFrames) | 0, end = this.cursor + count;
      const batch = reader.channels === 1 && count <= MAX_BATCH_FRAMES && fader.holdsUntil(end) &&
        input.batch;
      if (batch) {
        batch.add(reader.read(count, batch.room(this.cursor, count)), fader.front);
      } else {
        const from = reader.read(count, SCRATCH.read);
        fader.mix(from, reader.channels === 1 ? 0 : PLANE, input, this.cursor, count);
      }
      if (end > input.end) input.end = end;
      this.cursor = end;
      frames -= count;
    }
  }

  /**
   * Writes the next few frames ahead, fading out, and sets what comes next to fade in. With
   * `overlap` the two share the same moment; without, the faded frames count as played.
   */
  fadeAcross(overlap: boolean): void {
    const { reader } = this, { sampleRate } = this.input!, { seam } = this.#controls;
    const frames = Math.min(reader.available, Math.ceil(DEFAULT_RAMP_SECONDS * sampleRate));
    seam.rampTo(0, this.time, { seconds: frames / sampleRate });
    this.write(frames);
    if (overlap) {
      reader.skip(-frames);
      this.cursor -= frames;
    }
    seam.jump(0, this.time);
    seam.rampTo(1, this.time);
    this.fader.restart();
  }

  /** A chain's strip serves one voice, so only a long sound is worth a submix there. */
  get #resamplesItself(): boolean {
    return this.#throughOpenAL || (this.#chain !== null && this.reader.feed instanceof ClipFeed);
  }

  /** One like its own, that has not been set up. */
  newFader(): Fader {
    const { group, speakers, repairs } = this.#graph.setup.controls, controls = this.#controls;
    return new Fader(
      controls.gains,
      [controls.pan, this.#bus.pan],
      controls.group,
      group,
      speakers,
      repairs,
    );
  }

  #inputOn(bus: Bus, time: number, onset: Onset): Input {
    const graph = this.#graph, chain = this.#chain, { feed, channels } = this.reader;
    // A strip that is still ringing carries on, so that its chain is not started afresh.
    const fresh = chain && (this.#throughOpenAL || !this.#strip || !bus.holds(this.#strip));
    const tap = fresh ? graph.makeTap(chain) : null;
    this.history = tap?.history ?? this.history;
    if (this.#throughOpenAL) {
      this.#strip = null;
      return bus.openAL.addInput(this.#placed, channels, this.#routing, tap);
    }
    const strip = chain ? this.#strip = tap ? bus.addStrip(tap) : this.#strip! : bus.strip;
    if (this.#varispeed) return strip.input;
    return strip.inputAtRate(feed.sampleRate, graph.clock.frameAt(time), onset === "exact");
  }

  #varies(time: number): boolean {
    const { rate, placed } = this.#controls;
    // Velocities come and go in a game, and each change of route would be a crossfade.
    const kept = this.#varispeed && !this.#resamplesItself && placed === this.#placed;
    return this.#controls.trim !== null || !rate.restsAt(1, time) ||
      (placed !== null && (kept || placed.shifts(time)));
  }

  #reroute(): void {
    const { reader, time } = this, { placed, routing } = this.#controls;
    const varies = this.#varies(time);
    if (
      placed === this.#placed && routing === this.#routing && this.#controls.chain === this.#chain
    ) {
      const varispeed = this.#resamplesItself || varies;
      if (varispeed === this.#varispeed) return;
      // At the output's own rate both routes are the same one.
      if (reader.feed.sampleRate === this.#graph.clock.sampleRate && reader.fraction === 0) {
        this.#varispeed = varispeed;
        return;
      }
    }
    this.fadeAcross(true);
    this.join(Math.max(this.leave(), this.#graph.clock.now), "seamless", varies);
  }

  #planSpeed(): void {
    const { cursor, time } = this, input = this.input!, { rate, placed } = this.#controls;
    if (!this.#varispeed) {
      this.reader.step = 1;
      this.#stepEnd = Infinity;
      return;
    }
    const steady = !rate.rampAt(time) && !placed?.shifts(time);
    const turn = Math.max(cursor + 1, input.frameFrom(rate.nextTurn(time)));
    this.#stepEnd = steady
      ? turn
      : Math.min(turn, (Math.floor(cursor / SPEED_FRAMES) + 1) * SPEED_FRAMES);
    this.reader.step = this.#stepAt(steady ? time : input.timeOf((cursor + this.#stepEnd) / 2));
  }

  #stepAt(time: number): number {
    const { rate, placed } = this.#controls;
    const shift = (placed?.shifts(time) ? placed.shiftAt(time) : 1) * (this.#controls.trim ?? 1);
    return this.reader.feed.sampleRate * rate.at(time) * shift / this.#graph.clock.sampleRate;
  }
}

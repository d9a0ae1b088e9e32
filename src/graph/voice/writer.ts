import { MAX_BATCH_FRAMES } from "../../dsp/mono_batch.ts";
import { DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import type { ChainSlot } from "../../effects/chain_slot.ts";
import type { EfxRouting } from "../../loopback/efx_routing.ts";
import { Insert } from "../../effects/insert.ts";
import { ClipFeed } from "../../sources/feed/clip_feed.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { Spatializer } from "../../spatial/spatializer.ts";
import type { Bus } from "../bus.ts";
import type { BusControls } from "../controls.ts";
import { Fader } from "../fader.ts";
import { FeedReader } from "./feed_reader.ts";
import type { Graph } from "../graph.ts";
import type { History } from "../history.ts";
import type { MixInput } from "../mix_input.ts";
import type { Mixdown } from "../mixdown.ts";
import type { Strip } from "../strip.ts";
import type { VoiceControls } from "../voice_controls.ts";

/** While its rate ramps or Doppler may act, a voice's speed is worked out this often. */
const SPEED_FRAMES = 64;

/** A voice begins wherever that is cheapest, on an exact frame, or in mid-frame as another ends. */
export type Onset = "near" | "exact" | "seamless";

/** Takes a voice's feed to its bus, by the cheapest path that does all that its controls ask. */
export class VoiceWriter {
  readonly reader: FeedReader;
  readonly fader: Fader;
  mixdown: Mixdown;
  input: MixInput | null = null;
  /** The input's frame that the next frame goes to. */
  cursor = 0;
  /** What has come out of the voice's chain, if it has one. */
  history: History | null = null;
  readonly #bus: BusControls;
  // The path was chosen for these three settings, and any change to them calls for another.
  #positioned: Spatializer | null = null;
  #routing: EfxRouting | null = null;
  #chain: ChainSlot | null = null;
  #strip: Strip | null = null;
  #throughOpenAL = false;
  #varispeed = false;
  /** The reader's step holds until this frame, while the controls have had so many changes. */
  #stepEnd = -Infinity;
  #changes = -1;

  constructor(
    readonly graph: Graph,
    bus: BusControls,
    readonly controls: VoiceControls,
    feed: Feed,
  ) {
    this.reader = new FeedReader(feed);
    this.mixdown = graph.mixdown;
    this.#bus = bus;
    this.fader = this.newFader();
  }

  /** The time of the next frame, while the voice is on an input. */
  get time(): number {
    return this.input!.timeOf(this.cursor);
  }

  /** Whether, from `time` on, each of the feed's frames would go to one of the output's. */
  copiesFrom(time: number): boolean {
    const { routing, positioned } = this.controls;
    return this.reader.feed.sampleRate === this.graph.clock.sampleRate && !routing && !positioned &&
      !this.#varies(time);
  }

  /** Gets on an input, so that the feed's next frame falls at `time`. */
  join(time: number, onset: Onset, varies: boolean = this.#varies(time)): void {
    const { reader } = this, graph = this.graph;
    const { positioned, routing, inserts: chain } = this.controls;
    const bus = this.mixdown.busFor(this.#bus);
    this.#positioned = positioned;
    this.#routing = routing;
    this.#chain = chain;
    this.#throughOpenAL = routing !== null || (positioned !== null && graph.hrtf);
    this.#varispeed = this.#resamplesItself || varies;
    reader.channels = positioned ? 1 : reader.feed.channels;
    const input = this.input = this.#inputOn(bus, time, onset);
    input.voices++;
    if (positioned) this.fader.position(positioned, !this.#throughOpenAL);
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
    const { reader } = this, input = this.input!, graph = this.graph;
    const time = input.timeOf(this.cursor - reader.fraction / reader.step);
    this.input = null;
    input.voices--;
    const end = Math.max(this.cursor, input.voices > 0 ? 0 : input.end);
    graph.soundsUntil = Math.max(graph.soundsUntil, Math.round(input.outputFrameOf(end)));
    return time;
  }

  /** Takes up any change of path or speed, and says for how many frames the speed will hold. */
  prepare(): number {
    const changes = this.controls.group.changes + this.graph.setup.controls.group.changes;
    if (changes !== this.#changes || this.cursor >= this.#stepEnd) {
      this.#changePath();
      this.#planSpeed();
      this.#changes = changes;
    }
    return this.#stepEnd - this.cursor;
  }

  write(frames: number): void {
    const { reader, fader } = this, input = this.input!;
    while (frames > 0) {
      const count = Math.min(frames, reader.maxFrames) | 0, end = this.cursor + count;
      const batch = reader.channels === 1 && count <= MAX_BATCH_FRAMES && fader.holdsUntil(end) &&
        input.batch;
      if (batch) {
        batch.add(reader.read(count, batch.room(this.cursor, count)), fader.front);
      } else {
        fader.mix(reader.read(count), input, this.cursor);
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
    const { reader } = this, { sampleRate } = this.input!, { seam } = this.controls;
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

  /** Makes a fader with the voice's gains and pans. */
  newFader(): Fader {
    const { gains, pan, group } = this.controls;
    return new Fader(gains, [pan, this.#bus.pan], group, this.graph.setup.controls);
  }

  #inputOn(bus: Bus, time: number, onset: Onset): MixInput {
    const graph = this.graph, chain = this.#chain, { feed, channels } = this.reader;
    // A strip that is still ringing carries on, so that its chain is not started afresh.
    const fresh = chain && (this.#throughOpenAL || !this.#strip || !bus.holds(this.#strip));
    const running = fresh
      ? { insert: new Insert(chain, graph), history: graph.newHistory() }
      : null;
    this.history = running?.history ?? this.history;
    if (this.#throughOpenAL) {
      this.#strip = null;
      return bus.openAL.addInput(this.#positioned, channels, this.#routing, running);
    }
    const strip = chain ? this.#strip = running ? bus.addStrip(running) : this.#strip! : bus.strip;
    if (this.#varispeed) return strip.input;
    return strip.inputAtRate(feed.sampleRate, graph.clock.frameAt(time), onset === "exact");
  }

  #varies(time: number): boolean {
    const { rate, positioned } = this.controls;
    // Velocities come and go in a game, and each change of path would be a crossfade.
    const kept = this.#varispeed && !this.#resamplesItself && positioned === this.#positioned;
    return this.controls.trim !== null || !rate.restsAt(1, time) ||
      (positioned !== null && (kept || positioned.shifts(time)));
  }

  #changePath(): void {
    const { reader, time } = this, { positioned, routing } = this.controls;
    const varies = this.#varies(time);
    if (
      positioned === this.#positioned && routing === this.#routing &&
      this.controls.inserts === this.#chain
    ) {
      const varispeed = this.#resamplesItself || varies;
      if (varispeed === this.#varispeed) return;
      // At the output's own rate both paths are the same one.
      if (reader.feed.sampleRate === this.graph.clock.sampleRate && reader.fraction === 0) {
        this.#varispeed = varispeed;
        return;
      }
    }
    this.fadeAcross(true);
    this.join(Math.max(this.leave(), this.graph.clock.now), "seamless", varies);
  }

  #planSpeed(): void {
    const { cursor, time } = this, input = this.input!, { rate, positioned } = this.controls;
    if (!this.#varispeed) {
      this.reader.step = 1;
      this.#stepEnd = Infinity;
      return;
    }
    const steady = !rate.rampAt(time) && !positioned?.shifts(time);
    const breakpoint = Math.max(cursor + 1, input.frameFrom(rate.nextBreakpoint(time)));
    this.#stepEnd = steady
      ? breakpoint
      : Math.min(breakpoint, (Math.floor(cursor / SPEED_FRAMES) + 1) * SPEED_FRAMES);
    this.reader.step = this.#stepAt(steady ? time : input.timeOf((cursor + this.#stepEnd) / 2));
  }

  #stepAt(time: number): number {
    const { rate, positioned } = this.controls;
    const shift = (positioned?.shifts(time) ? positioned.shiftAt(time) : 1) *
      (this.controls.trim ?? 1);
    return this.reader.feed.sampleRate * rate.at(time) * shift / this.graph.clock.sampleRate;
  }
}

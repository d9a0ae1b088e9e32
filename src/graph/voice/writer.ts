import { DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import type { EfxRouting } from "../../loopback/efx_routing.ts";
import { ClipFeed } from "../../sources/feed/clip_feed.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import { StretchFeed } from "../../sources/stretch/stretch_feed.ts";
import type { Spatializer } from "../../spatial/spatializer.ts";
import type { Bus } from "../bus.ts";
import type { BusControls, Epoch } from "../controls.ts";
import { Fader } from "../fader.ts";
import { FeedReader } from "./feed_reader.ts";
import type { Graph } from "../graph.ts";
import type { History } from "../history.ts";
import type { MixInput } from "../mix_input.ts";
import type { Strip } from "../strip.ts";
import { MIN_AUDIBLE_GAIN, type VoiceControls } from "../voice_controls.ts";
import { VoiceInsert } from "../voice_insert.ts";

/** OpenAL pans a sound that it is given at full level, so a send of it is lowered as panning would. */
const UNPANNED_SEND_GAIN = 0.6;
/** While its rate ramps or Doppler may act, a voice's speed is worked out this often. */
const SPEED_FRAMES = 64;

/** A voice begins wherever that is cheapest, on an exact frame, or in mid-frame as another ends. */
export type Onset = "near" | "exact" | "seamless";

/** Takes a voice's feed to its bus, by the cheapest path that does all that its controls ask. */
export class VoiceWriter {
  readonly reader: FeedReader;
  readonly fader: Fader;
  /** The span of its bus's sound that the voice belongs to. */
  epoch: Epoch;
  /** Whether the voice is too quiet to hear, so that its frames are passed over. */
  virtual = false;
  input: MixInput | null = null;
  /** The input's frame that the next frame goes to. */
  cursor = 0;
  /** What has come out of the voice's chain, if it has one. */
  history: History | null = null;
  /** The reader's feed, once the voice has had a speed or a pitch. */
  stretch: StretchFeed | null = null;
  // The path was chosen for these four settings, and any change to them calls for another.
  #positioned: Spatializer | null = null;
  #routing: EfxRouting | null = null;
  #needsInsert = false;
  #epoch: Epoch | null = null;
  #strip: Strip | null = null;
  #throughOpenAL = false;
  #varispeed = false;
  /** The reader's step holds until this frame, while the controls have had so many changes. */
  #stepEnd = -Infinity;
  #changes = -1;

  constructor(
    readonly graph: Graph,
    readonly bus: BusControls,
    readonly controls: VoiceControls,
    feed: Feed,
  ) {
    this.reader = new FeedReader(feed);
    this.epoch = bus.epoch;
    this.fader = this.newFader();
    this.#setTempo(graph.clock.now);
  }

  /** The time of the next frame, while the voice is on an input. */
  get time(): number {
    return this.input!.timeOf(this.cursor);
  }

  /** Whether the voice is stretched, or is about to be. */
  stretchesFrom(time: number): boolean {
    const { speed, pitch } = this.controls;
    return this.stretch !== null || !speed.restsAt(1, time) || !pitch.restsAt(0, time);
  }

  /** Whether, from `time` on, each of the feed's frames would go to one of the output's. */
  copiesFrom(time: number): boolean {
    const { routing, positioned } = this.controls;
    return this.reader.feed.sampleRate === this.graph.clock.sampleRate && !routing && !positioned &&
      !this.#varies(time) && !this.stretchesFrom(time);
  }

  /** Gets on an input, so that the feed's next frame falls at `time`. */
  join(time: number, onset: Onset, varies: boolean = this.#varies(time)): void {
    const { reader } = this, graph = this.graph;
    const { positioned, routing, needsInsert } = this.controls;
    const bus = graph.mixdown.busFor(this.#epoch = this.epoch);
    this.#positioned = positioned;
    this.#routing = routing;
    this.#needsInsert = needsInsert;
    this.#throughOpenAL = routing !== null || (positioned !== null && graph.hrtf);
    this.#varispeed = this.#resamplesItself || varies;
    this.#setTempo(time);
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

  /** Whether the voice is too quiet to hear from `time` to the end of the block in hand. */
  inaudibleFrom(time: number): boolean {
    const { controls, graph } = this;
    // An effect may make a quiet sound loud, or make sound of its own.
    if (controls.chain.chain.inserted.length > 0) return false;
    const until = Math.max(time, graph.clock.timeOf(graph.blockEnd)) + DEFAULT_RAMP_SECONDS;
    return controls.loudestBetween(time, until) < MIN_AUDIBLE_GAIN;
  }

  /** Makes the voice virtual, or real again, if its gain calls for that. Says whether it did. */
  reviewAudibility(): boolean {
    if (!this.virtual && !this.fader.endsBelow(MIN_AUDIBLE_GAIN)) return false;
    const { time } = this;
    if (this.inaudibleFrom(time) === this.virtual) return false;
    this.virtual = !this.virtual;
    this.fader.restart();
    this.#changes = -1;
    // A virtual voice gives up its OpenAL source and its strip. Nothing is heard, so it needs no fade.
    if (this.#throughOpenAL || this.#needsInsert) {
      const varispeed = this.#varispeed;
      this.leave();
      this.join(time, "exact", varispeed);
    }
    return true;
  }

  /** Takes up any change of path or speed, and says for how many frames the speed will hold. */
  prepare(): number {
    // A move alters no path, and a speed that it would alter is planned only a few frames ahead.
    const own = this.controls.group, shared = this.graph.setup.controls.group;
    const changes = own.changes - own.moves + shared.changes;
    if (changes !== this.#changes || this.cursor >= this.#stepEnd) {
      this.#changePath();
      this.#planSpeed();
      if (this.stretchesFrom(this.time)) this.#planTempo();
      this.#changes = changes;
    }
    return this.#stepEnd - this.cursor;
  }

  write(frames: number): void {
    const { reader, fader } = this, input = this.input!;
    const end = this.cursor + frames;
    if (this.virtual) reader.skip(frames);
    for (let frame = this.cursor, count; frame < end && !this.virtual; frame += count) {
      count = Math.min(end - frame, reader.maxFrames) | 0;
      fader.mix(reader.read(count), input, frame);
    }
    if (end > input.end) input.end = end;
    this.cursor = end;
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
    return this.#throughOpenAL || (this.#needsInsert && this.reader.source instanceof ClipFeed);
  }

  /** Makes a fader with the voice's gains and pans. */
  newFader(): Fader {
    const { gains, pan, group } = this.controls;
    return new Fader(gains, [pan, this.bus.pan], group, this.graph.setup.controls);
  }

  #inputOn(bus: Bus, time: number, onset: Onset): MixInput {
    const { graph, controls } = this, { feed, channels } = this.reader;
    let { strip } = bus;
    if (this.#throughOpenAL && !this.virtual) {
      const gain = this.#positioned ? UNPANNED_SEND_GAIN : 1;
      const insert = this.#needsInsert ? new VoiceInsert(graph, controls, this.bus, gain) : null;
      this.history = insert?.history ?? null;
      return bus.openAL.addInput(this.#positioned, channels, this.#routing, insert);
    }
    if (this.#needsInsert && !this.virtual) {
      // A strip that is still ringing carries on, so that its chain is not started afresh.
      if (!this.#strip || !bus.holds(this.#strip)) {
        this.#strip = bus.addStrip(new VoiceInsert(graph, controls, this.bus));
      }
      strip = this.#strip;
      this.history = (strip.insert as VoiceInsert).history;
    }
    if (this.#varispeed) return strip.input;
    return strip.inputAtRate(feed.sampleRate, graph.clock.frameAt(time), onset === "exact");
  }

  #varies(time: number): boolean {
    const { rate, positioned } = this.controls;
    for (const busRate of this.bus.rates) if (!busRate.restsAt(1, time)) return true;
    // Velocities come and go in a game, and each change of path would be a crossfade.
    const kept = this.#varispeed && !this.#resamplesItself && positioned === this.#positioned;
    return this.controls.trim !== null || !rate.restsAt(1, time) ||
      !this.controls.pitch.restsAt(0, time) ||
      (positioned !== null && (kept || positioned.shifts(time)));
  }

  #changePath(): void {
    const { reader, time } = this, { positioned, routing } = this.controls;
    const varies = this.#varies(time);
    if (
      positioned === this.#positioned && routing === this.#routing &&
      this.controls.needsInsert === this.#needsInsert && this.epoch === this.#epoch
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
    let steady = !rate.rampAt(time) && (this.virtual || !positioned?.shifts(time));
    let next = rate.nextBreakpoint(time);
    for (const busRate of this.bus.rates) {
      steady &&= !busRate.rampAt(time);
      next = Math.min(next, busRate.nextBreakpoint(time));
    }
    const breakpoint = Math.max(cursor + 1, input.frameFrom(next));
    this.#stepEnd = steady
      ? breakpoint
      : Math.min(breakpoint, (Math.floor(cursor / SPEED_FRAMES) + 1) * SPEED_FRAMES);
    this.reader.step = this.#stepAt(steady ? time : input.timeOf((cursor + this.#stepEnd) / 2));
  }

  /** Cuts the plan short where the speed or the pitch changes, and sets the tempo for it. */
  #planTempo(): void {
    const { cursor, time } = this, input = this.input!, { speed, pitch } = this.controls;
    const next = Math.min(speed.nextBreakpoint(time), pitch.nextBreakpoint(time));
    this.#stepEnd = Math.min(this.#stepEnd, Math.max(cursor + 1, input.frameFrom(next)));
    if (speed.rampAt(time) || pitch.rampAt(time)) {
      this.#stepEnd = Math.min(this.#stepEnd, cursor + SPEED_FRAMES);
    }
    this.#setTempo(time);
  }

  /** A voice is pitched up by reading it faster, so its tempo is lowered by as much. */
  #setTempo(time: number): void {
    if (!this.stretchesFrom(time)) return;
    const { reader, controls: { speed, pitch } } = this;
    reader.feed = this.stretch ??= new StretchFeed(reader.source);
    this.stretch.tempo = speed.at(time) / 2 ** (pitch.at(time) / 12);
  }

  #stepAt(time: number): number {
    const { rate, positioned } = this.controls;
    let shift = (!this.virtual && positioned?.shifts(time) ? positioned.shiftAt(time) : 1) *
      (this.controls.trim ?? 1);
    for (const busRate of this.bus.rates) shift *= busRate.at(time);
    const semitones = this.controls.pitch.at(time);
    if (semitones !== 0) shift *= 2 ** (semitones / 12);
    return this.reader.feed.sampleRate * rate.at(time) * shift / this.graph.clock.sampleRate;
  }
}

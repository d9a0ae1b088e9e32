import { ParameterGroup } from "../dsp/parameter.ts";
import { DEFAULT_RAMP_SECONDS } from "../dsp/ramp.ts";
import { Insert } from "../effects/insert.ts";
import { Bus } from "./bus.ts";
import type { BusControls } from "./controls.ts";
import { Fader } from "./fader.ts";
import type { GraphContext } from "./graph_context.ts";
import type { MixInput } from "./mix_input.ts";

/**
 * A tree of buses, summed into the master. A graph has one, until `stop_all` retires it: it then
 * fades out with every tail in it, while sounds that start later get a fresh one.
 */
export class Mixdown {
  readonly #graph: GraphContext;
  readonly #buses = new Map<BusControls, Bus>();
  /** A bus keeps its insert while it is silent, since a module may have a state that matters. */
  readonly #inserts = new WeakMap<BusControls, Insert>();
  readonly #group = new ParameterGroup(0);
  readonly #gain = this.#group.magnitude(1);
  readonly #fader: Fader;
  /** The times between which its voices fade out for good. */
  #stop = { start: Infinity, end: Infinity };
  #fading = false;

  constructor(graph: GraphContext) {
    this.#graph = graph;
    this.#fader = new Fader([this.#gain], [], this.#group, graph.setup.controls);
  }

  get sounding(): boolean {
    return this.#buses.size > 0;
  }

  /** Whether its voices have begun their last fade, so that no other should join them. */
  get closing(): boolean {
    return this.#graph.clock.now >= this.#stop.start;
  }

  get hasVoices(): boolean {
    return this.#buses.values().some((bus) => bus.hasVoices);
  }

  soundsOn(controls: BusControls): boolean {
    return this.#buses.has(controls);
  }

  /** Gives a bus's part in this mixdown, which may begin in mid-block. */
  busFor(controls: BusControls): Bus {
    let bus = this.#buses.get(controls);
    if (!bus) {
      const graph = this.#graph;
      if (!this.#inserts.has(controls)) {
        this.#inserts.set(controls, new Insert(controls.chain, graph));
      }
      this.#buses.set(controls, bus = new Bus(graph, controls, this.#inserts.get(controls)!));
    }
    return bus;
  }

  /** Notes that all its voices fade out between these times. This can hasten its end, but not put it off. */
  retire(start: number, end: number): void {
    if (end >= this.#stop.end) return;
    this.#stop = { start: Math.min(start, this.#stop.start), end };
    this.#fading = false;
  }

  /** Call before the voices write a block. */
  prepare(): void {
    for (const bus of this.#buses.values()) bus.prepare();
  }

  /** Sums the block in hand, and adds it into `output`. */
  addTo(output: MixInput): void {
    const graph = this.#graph, { frame, now } = graph.clock, frames = graph.blockEnd - frame;
    const master = this.busFor(graph.setup.controls.master);
    // The map takes in the buses that this adds, so it ends with all that any sound passes through.
    for (const { controls } of this.#buses.values()) {
      for (const { to, share } of controls.links) if (!share.restsAt(0, now)) this.busFor(to);
    }
    this.#sum(master, now);
    const blockEndsAt = graph.clock.timeOf(graph.blockEnd);
    if (!this.#fading && blockEndsAt > this.#stop.start) this.#beginFade(now);
    this.#fader.mix(master.output.buffer.window(frame, frames), output, frame);
    const silenced = this.#gain.restsAt(0, blockEndsAt) && !this.hasVoices;
    for (const [controls, bus] of this.#buses) {
      if (bus !== master) {
        graph.historyOf(controls).record(frame, bus.output.buffer.window(frame, frames));
      }
      if (bus.audible) graph.soundsUntil = Math.max(graph.soundsUntil, graph.blockEnd);
      if (bus.busy && !silenced) continue;
      bus.dispose();
      this.#buses.delete(controls);
    }
  }

  dispose(): void {
    for (const bus of this.#buses.values()) bus.dispose();
    this.#buses.clear();
  }

  /** With no tail to take along, the voices' own fades are left as they are, and this one follows. */
  #beginFade(now: number): void {
    const { start, end } = this.#stop;
    const at = Math.max(now, this.#buses.values().some((bus) => bus.hasTail) ? start : end);
    this.#gain.rampTo(0, now, { at, seconds: Math.max(end - at, DEFAULT_RAMP_SECONDS) });
    this.#fading = true;
  }

  /** Sums a bus after those that feed it. Only links that are fading out can form a circle, which is cut. */
  #sum(bus: Bus, now: number): void {
    bus.stage = "summing";
    for (const other of this.#buses.values()) {
      for (const link of other.controls.links) {
        if (link.to !== bus.controls || link.share.restsAt(0, now)) continue;
        if (other.stage === "open") this.#sum(other, now);
        if (other.stage === "summed") other.feed(link, bus);
      }
    }
    bus.sum();
    bus.stage = "summed";
  }
}

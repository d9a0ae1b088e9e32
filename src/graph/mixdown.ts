import type { Parameter } from "../dsp/parameter.ts";
import { Insert } from "../effects/insert.ts";
import { Bus } from "./bus.ts";
import type { BusControls, BusLink, Epoch } from "./controls.ts";
import type { GraphContext } from "./graph_context.ts";
import type { MixInput } from "./mix_input.ts";
import type { Destination } from "./outlets.ts";

/** One bus's part in summing the block in hand. */
class Node {
  /** The buses that feed this one, and those whose voices send to it. */
  readonly feeders: Node[] = [];
  readonly senders: Node[] = [];
  voices: "open" | "summing" | "summed" = "open";
  stage: "open" | "summing" | "summed" = "open";

  constructor(readonly bus: Bus, readonly destinationOf: (link: BusLink) => Destination | null) {}
}

/** The buses that sound on one output. It sums each after those that it depends on. */
export class Mixdown {
  readonly #nodes = new Map<Epoch, Node>();
  /** A bus keeps its insert while it is silent, since a module may have a state that matters. */
  readonly #inserts = new WeakMap<Epoch, Insert>();
  readonly #unity: Parameter;
  /** The master's one link leads out of the graph. */
  readonly #masterLinks: BusLink[];
  #output: MixInput | null = null;

  constructor(readonly graph: GraphContext) {
    this.#unity = graph.setup.controls.group.magnitude(1);
    this.#masterLinks = [{ to: undefined, share: this.#unity }];
  }

  get sounding(): boolean {
    for (const { bus } of this.#nodes.values()) if (!bus.dormant) return true;
    return false;
  }

  get hasVoices(): boolean {
    return this.#nodes.values().some(({ bus }) => bus.hasVoices);
  }

  soundsOn(controls: BusControls): boolean {
    return this.#nodes.values().some(({ bus }) => bus.controls === controls && !bus.dormant);
  }

  /** Gives an epoch's sound on this output, which may begin in mid-block. */
  busFor(epoch: Epoch): Bus {
    return this.#nodeFor(epoch).bus;
  }

  /** Call before the voices write a block. */
  prepare(): void {
    this.dropRetired((bus) => bus.dormant);
    for (const { bus } of this.#nodes.values()) if (!bus.dormant) bus.prepare();
  }

  /** Ends at once the chosen buses that are fading out for good, and have no voices. */
  dropRetired(chosen: (bus: Bus) => boolean, now = this.graph.clock.now): void {
    for (const [epoch, { bus }] of this.#nodes) {
      if (epoch.closing(now) && chosen(bus) && !bus.hasVoices) this.#drop(bus);
    }
  }

  /** Sums the block in hand, and adds it into `output`. */
  addTo(output: MixInput): void {
    const { graph } = this,
      nodes = this.#connect(),
      blockEndsAt = graph.clock.timeOf(graph.blockEnd);
    this.#output = output;
    for (const { bus } of nodes) {
      const { retirement } = bus.epoch;
      if (!retirement || retirement.start >= blockEndsAt) continue;
      bus.fadeOut(() =>
        nodes.some(({ bus }) => bus.epoch.retirement === retirement && bus.hasTail)
      );
    }
    for (const node of nodes) this.#sum(node);
    for (const { bus } of nodes) {
      if (bus.audible) graph.soundsUntil = Math.max(graph.soundsUntil, graph.blockEnd);
      if (!bus.busy || (bus.exit.restsAt(0, blockEndsAt) && !bus.hasVoices)) this.#drop(bus);
    }
  }

  dispose(): void {
    for (const { bus } of this.#nodes.values()) bus.dispose();
    this.#nodes.clear();
  }

  #nodeFor(epoch: Epoch): Node {
    let node = this.#nodes.get(epoch);
    if (!node) {
      if (!this.#inserts.has(epoch)) {
        this.#inserts.set(epoch, new Insert(epoch.bus.chain, this.graph));
      }
      const bus = new Bus(this.graph, epoch, this.#inserts.get(epoch)!);
      this.#nodes.set(epoch, node = new Node(bus, (link) => this.#destination(bus, link)));
    }
    return node;
  }

  #drop(bus: Bus): void {
    bus.dispose();
    this.#nodes.delete(bus.epoch);
    bus.controls.onLevel?.(0, this.graph.clock.now);
  }

  /** The epoch that a link from `bus` leads to, unless no sound goes along it in this block. */
  #targetOf(bus: Bus, { to, share }: BusLink): Epoch | null {
    const { now } = this.graph.clock;
    return to && to.frozenAt > now && !share.restsAt(0, now) ? bus.epoch.leadsTo(to) : null;
  }

  #destination(bus: Bus, link: BusLink): Destination | null {
    if (link === this.#masterLinks[0]) return { input: this.#output!, exit: bus.exit };
    const epoch = this.#targetOf(bus, link), target = epoch && this.#nodes.get(epoch);
    // Only links that are fading out can form a circle, which is cut here.
    if (!target || target.stage === "summed") return null;
    const inside = epoch.retirement !== null && epoch.retirement === bus.epoch.retirement;
    return { input: target.bus.strip.input, exit: inside ? this.#unity : bus.exit };
  }

  /** Gives the buses that take part in the block in hand, having noted which feeds which. */
  #connect(): Node[] {
    const nodes: Node[] = [];
    for (const node of this.#nodes.values()) {
      node.feeders.length = node.senders.length = 0;
      node.voices = node.stage = "open";
    }
    // The map takes in the buses that this adds, so it ends with all that any sound passes through.
    for (const node of this.#nodes.values()) {
      const { bus } = node;
      if (bus.dormant) continue;
      nodes.push(node);
      this.#link(node, bus.controls.links, "feeders");
      this.#link(node, bus.controls.sends, "feeders");
      for (const { controls } of bus.voiceInserts) this.#link(node, controls.sends, "senders");
    }
    return nodes;
  }

  #link(node: Node, links: readonly BusLink[], role: "feeders" | "senders"): void {
    for (const link of links) {
      const epoch = this.#targetOf(node.bus, link), target = epoch && this.#nodeFor(epoch);
      if (!target || target[role].at(-1) === node) continue;
      target[role].push(node);
    }
  }

  #sumVoices(node: Node): void {
    if (node.voices !== "open") return;
    node.voices = "summing";
    for (const insert of node.bus.voiceInserts) this.#sumSidechains(insert);
    node.bus.sumVoices(node.destinationOf);
    node.voices = "summed";
  }

  #sum(node: Node): void {
    if (node.stage !== "open") return;
    const { bus } = node, { graph } = this, { controls } = bus;
    node.stage = "summing";
    this.#sumVoices(node);
    for (const sender of node.senders) this.#sumVoices(sender);
    for (const feeder of node.feeders) this.#sum(feeder);
    this.#sumSidechains(bus.strip.insert);
    for (const { bus: source } of node.senders) bus.fedByBus ||= source.voiceInserts.length > 0;
    for (const { bus: source } of node.feeders) bus.fedByBus ||= source.busy;
    const isMaster = controls === graph.setup.controls.master;
    const sound = bus.sum(isMaster ? this.#masterLinks : controls.links, node.destinationOf);
    node.stage = "summed";
    // While a retired epoch fades beside a fresh one, the bus's meter shows the fresh one.
    if (isMaster || (bus.epoch !== controls.epoch && this.#nodes.has(controls.epoch))) return;
    graph.historyOf(controls).record(graph.clock.frame, sound);
    controls.onLevel?.(sound.peak(), graph.clock.timeOf(graph.blockEnd));
  }

  /** Sums first the buses whose level an insert follows. One that must wait for it is a block late. */
  #sumSidechains({ slot }: Insert): void {
    for (const { data } of slot.chain.inserted) {
      const controls = this.graph.setup.controls.named.get(data.get("sidechain") as string);
      const key = controls && this.#nodes.get(controls.epoch);
      if (key && !key.bus.dormant && !waits(key, new Set())) this.#sum(key);
    }
  }
}

/** Whether a bus depends on one that is in the middle of being summed. */
function waits(node: Node, seen: Set<Node>): boolean {
  if (node.stage === "summed" || seen.has(node)) return false;
  seen.add(node);
  return node.stage === "summing" ||
    [node, ...node.senders].some(({ voices }) => voices === "summing") ||
    node.feeders.some((feeder) => waits(feeder, seen));
}

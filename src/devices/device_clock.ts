import type { Graph } from "../graph/graph.ts";
import { type Clock, wallClock } from "./clock.ts";
import type { SharedTime } from "./shared_time.ts";

/**
 * A device reports its position in steps, so the engine's time moves by only this fraction of each
 * difference.
 */
const SMOOTHING = 0.1;
/** A difference larger than this is a real jump, as after a gap, and is applied in full. */
const JUMP_MS = 40;
/**
 * An output that does not set the pace may drift this far before it is corrected, a frame at a
 * time.
 */
const SLACK_MS = 10;

/**
 * The engine's time. It follows one running output, or the wall clock when no output is running.
 */
export class DeviceClock implements Clock {
  readonly #wall = wallClock();
  readonly dateIn = this.#wall.dateIn;
  readonly after = this.#wall.after;
  #pacemaker: Graph | null = null;

  constructor(readonly time: SharedTime) {}

  now(): number {
    return this.time.now;
  }

  /** Notes that a graph's frame `heard` is reaching the listener. */
  follow(graph: Graph, heard: number): void {
    const { clock } = graph, { now } = this.time;
    const ahead = 1000 * clock.timeOf(heard) - now;
    const jumped = Math.abs(ahead) > JUMP_MS;
    if ((this.#pacemaker ??= graph) === graph) {
      this.time.now = now + (jumped ? ahead : SMOOTHING * ahead);
    } else if (Math.abs(ahead) > SLACK_MS) {
      graph.moveTo(clock.now - (jumped ? ahead / 1000 : Math.sign(ahead) / clock.sampleRate));
    }
  }

  stopped(graph: Graph): void {
    if (this.#pacemaker === graph) this.#pacemaker = null;
  }
}

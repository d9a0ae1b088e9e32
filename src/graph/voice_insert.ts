import { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { StateVariableFilter } from "../dsp/state_variable_filter.ts";
import { Insert } from "../effects/insert.ts";
import { SILENCE } from "../effects/processor.ts";
import type { BusControls } from "./controls.ts";
import type { GraphContext } from "./graph_context.ts";
import type { History } from "./history.ts";
import { Outlets } from "./outlets.ts";
import type { VoiceControls } from "./voice_controls.ts";

/** A thick wall lowers a sound by this much, and cuts its treble from this frequency. */
const WALL_DB = 12, WALL_HZ = 400;
/** With no occlusion the corner is here. It falls by equal ratios from there. */
const OPEN_HZ = 16_000;
/** The filter is blended in over this much occlusion, so that none leaves the sound untouched. */
const BLEND = 0.1;
/** While occlusion ramps, the filter is designed again after so many frames. */
const SLICE_FRAMES = 32;

const slice = new PlanarBuffer("a slice of an occluded sound");

/** What a voice's sound goes through after its fader: occlusion, its chain, a meter, and its sends. */
export class VoiceInsert extends Insert {
  readonly history: History;
  readonly sends: Outlets;
  #wall: StateVariableFilter | null = null;
  #wallRings = false;

  /** `sendGain` scales the sends. */
  constructor(
    graph: GraphContext,
    readonly controls: VoiceControls,
    bus: BusControls,
    sendGain = 1,
  ) {
    super(controls.chain, graph);
    const shared = graph.setup.controls;
    this.history = graph.newHistory();
    this.sends = new Outlets(shared, controls.group, [
      bus.sendGate,
      shared.group.magnitude(sendGain),
    ]);
  }

  override get ringing(): boolean {
    return this.#wallRings || super.ringing;
  }

  override process(buffer: PlanarBuffer, time: number, fed: boolean): void {
    const { occlusion } = this.controls,
      { sampleRate, channels } = this.context,
      { frames } = buffer;
    for (let done = 0; occlusion && done < frames;) {
      const from = time + done / sampleRate;
      const count = occlusion.settled(from) ? frames - done : Math.min(frames - done, SLICE_FRAMES);
      if (!this.#wall) {
        this.#aim(this.#wall = new StateVariableFilter(channels), occlusion.at(from)).reset();
      }
      this.#aim(this.#wall, occlusion.at(from + count / sampleRate)).process(
        slice.view(buffer, done, count),
      );
      done += count;
    }
    this.#wallRings = this.#wall !== null && (fed || buffer.peak() > SILENCE);
    super.process(buffer, time, fed);
    this.audible ||= this.#wallRings && !fed;
  }

  #aim(filter: StateVariableFilter, amount: number): StateVariableFilter {
    const corner = Math.min(
      0.45,
      OPEN_HZ * (WALL_HZ / OPEN_HZ) ** amount / this.context.sampleRate,
    );
    const gain = 10 ** (-WALL_DB * amount / 20), blend = Math.min(1, amount / BLEND);
    filter.aim(Math.tan(Math.PI * corner), Math.SQRT2, gain * (1 - blend), 0, gain * blend);
    return filter;
  }
}

import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { StateVariableFilter } from "../dsp/state_variable_filter.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { EffectContext, Processor } from "./processor.ts";

/** A corner stays below this part of the sample rate, which may be lower on another device. */
const MAX_CORNER = 0.4999;

/** Runs any of the seven second-order filters. */
export class FilterProcessor implements Processor {
  readonly memorySeconds = 0.05;
  readonly #filter: StateVariableFilter;

  constructor(readonly controls: EffectControls, readonly context: EffectContext) {
    this.#filter = new StateVariableFilter(context.channels);
  }

  reset(time: number): void {
    this.#design(time);
    this.#filter.reset();
  }

  process(buffer: PlanarBuffer, time: number): void {
    this.#design(time);
    this.#filter.process(buffer);
  }

  #design(time: number): void {
    const { controls } = this, { type } = controls, filter = this.#filter;
    const corner = Math.min(
      controls.parameter("hz").at(time) / this.context.sampleRate,
      MAX_CORNER,
    );
    const root = 10 ** ((controls.numbers.get("db")?.at(time) ?? 0) / 40), gain = root * root;
    const warp = Math.tan(Math.PI * corner), damping = 1 / controls.parameter("q").at(time);
    if (type === "low_pass") filter.aim(warp, damping, 0, 0, 1);
    else if (type === "high_pass") filter.aim(warp, damping, 1, -damping, -1);
    else if (type === "band_pass") filter.aim(warp, damping, 0, damping, 0);
    else if (type === "notch") filter.aim(warp, damping, 1, -damping, 0);
    else if (type === "peak") filter.aim(warp, damping / root, 1, damping / root * (gain - 1), 0);
    else if (type === "low_shelf") {
      filter.aim(warp / Math.sqrt(root), damping, 1, damping * (root - 1), gain - 1);
    } else filter.aim(warp * Math.sqrt(root), damping, gain, damping * (1 - root) * root, 1 - gain);
  }
}

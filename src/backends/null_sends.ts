import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";

/** The levels of the sends of one playback or bus, by the names of their buses. */
export class NullSends {
  readonly parameters = new Map<string, Parameter>();

  constructor(readonly group: ParameterGroup, levels: Readonly<Record<string, number>> = {}) {
    for (const [bus, level] of Object.entries(levels)) {
      this.parameters.set(bus, group.magnitude(level));
    }
  }

  /** The levels that the sends are at or are ramping to. Zeros are left out. */
  get levels(): Record<string, number> {
    const levels = [...this.parameters].map(([bus, { target }]) => [bus, target] as const);
    return Object.fromEntries(levels.filter(([, level]) => level > 0));
  }

  /** Gives the level of the send to a bus, and makes that send at 0 if it is new. */
  to(bus: string, now: number): Parameter {
    if (this.parameters.has(bus)) return this.parameters.get(bus)!;
    if (Object.keys(this.levels).length >= LIMITS.sends) {
      throw failure(
        "engine_busy",
        `set_send: the limit of ${LIMITS.sends} sends has been reached.`,
      );
    }
    for (const [other, level] of this.parameters) {
      if (level.restsAt(0, now)) this.parameters.delete(other);
    }
    return this.parameters.set(bus, this.group.magnitude(0)).get(bus)!;
  }
}

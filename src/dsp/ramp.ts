/** How a ramp gets from one value to the next. The last two are the halves of a crossfade. */
export type Curve = "linear" | "smooth" | "power_in" | "power_out";

/** What a change takes unless told otherwise: too short to hear as a fade, too long to click. */
export const DEFAULT_RAMP_SECONDS = 0.01;
const SHORTEST_SECONDS = 0.005;
/** In a ramp this short, the corners of a straight line would be heard as ticks. */
const ROUNDED_BELOW_SECONDS = 0.05;
const ROUNDING_ERROR = 1e-9;

/** A value that only ever changes gradually. It keeps its own time; the latest change wins. */
export class Ramp {
  value: number;
  target: number;
  /** Seconds until it reaches its target. */
  remaining = 0;
  #from = 0;
  #seconds = 0;
  #curve: Curve = "linear";

  constructor(value: number) {
    this.value = this.target = value;
  }

  get moving(): boolean {
    return this.remaining > 0;
  }

  /** Heads for `target` from wherever it is now. */
  to(target: number, seconds: number = DEFAULT_RAMP_SECONDS, curve?: Curve): void {
    this.#from = this.value;
    this.target = target;
    this.remaining = this.#seconds = Math.max(seconds, SHORTEST_SECONDS);
    this.#curve = this.#seconds < ROUNDED_BELOW_SECONDS && !curve ? "smooth" : curve ?? "linear";
  }

  /** Changes at once, for when nothing is being heard. */
  jump(value: number = this.target): void {
    this.value = this.target = value;
    this.remaining = 0;
  }

  /** Takes on the value and the course of `other`. */
  follow(other: Ramp): void {
    this.value = other.value;
    this.target = other.target;
    this.remaining = other.remaining;
    this.#from = other.#from;
    this.#seconds = other.#seconds;
    this.#curve = other.#curve;
  }

  advance(seconds: number): void {
    if (this.remaining === 0) return;
    this.remaining -= seconds;
    if (this.remaining <= ROUNDING_ERROR) return this.jump();
    const time = 1 - this.remaining / this.#seconds;
    let progress = time;
    if (this.#curve === "smooth") progress = time * time * (3 - 2 * time);
    else if (this.#curve === "power_in") progress = Math.sin(time * Math.PI / 2);
    else if (this.#curve === "power_out") progress = 1 - Math.cos(time * Math.PI / 2);
    this.value = this.#from + (this.target - this.#from) * progress;
  }
}

/** Several ramps that move together, such as the coordinates of a point. */
export class VectorRamp {
  readonly #ramps: Ramp[];
  readonly value: number[];

  constructor(value: readonly number[]) {
    this.value = [...value];
    this.#ramps = value.map((part) => new Ramp(part));
  }

  get target(): number[] {
    return this.#ramps.map((ramp) => ramp.target);
  }

  get moving(): boolean {
    return this.#ramps[0]!.moving;
  }

  to(target: readonly number[], seconds?: number): void {
    this.#ramps.forEach((ramp, i) => ramp.to(target[i]!, seconds));
  }

  jump(value: readonly number[] = this.target): void {
    this.#ramps.forEach((ramp, i) => ramp.jump(this.value[i] = value[i]!));
  }

  advance(seconds: number): void {
    for (let i = 0; i < this.#ramps.length; i++) {
      this.#ramps[i]!.advance(seconds);
      this.value[i] = this.#ramps[i]!.value;
    }
  }
}

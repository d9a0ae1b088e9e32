import type { PlayOptions } from "../../api/playback.ts";
import type { Cone, Distance } from "../../api/space.ts";
import { Ramp, VectorRamp } from "../../dsp/ramp.ts";
import type { EffectChain } from "./effect_chain.ts";

/** A cone as numbers that can ramp: its direction, its two angles, and its outer volume. */
export function coneNumbers(cone: Cone | null | undefined): number[] {
  if (!cone) return [0, 0, -1, 360, 360, 1];
  const length = Math.hypot(...cone.direction);
  const { inner_angle = Math.min(90, cone.outer_angle ?? 90), outer_volume = 0.25 } = cone;
  return [
    ...cone.direction.map((part) => part / length),
    inner_angle,
    cone.outer_angle ?? Math.max(270, inner_angle),
    outer_volume,
  ];
}

/** All that OpenAL does to one voice: its speed, its place and its effects. */
export class Placement {
  readonly rate: Ramp;
  readonly position: VectorRamp;
  readonly velocity: VectorRamp;
  readonly cone: VectorRamp;
  readonly distance: Distance;
  positioned: boolean;
  chain: EffectChain | null = null;

  constructor(options: PlayOptions) {
    this.rate = new Ramp(options.rate ?? 1);
    this.position = new VectorRamp(options.position ?? [0, 0, 0]);
    this.velocity = new VectorRamp(options.velocity ?? [0, 0, 0]);
    this.cone = new VectorRamp(coneNumbers(options.cone));
    this.distance = options.distance ?? {};
    this.positioned = options.position !== undefined;
  }

  get moving(): boolean {
    return this.rate.moving || this.position.moving || this.velocity.moving || this.cone.moving;
  }

  /** Whether OpenAL has nothing to do, so that the voice can share a plain lane. */
  get plain(): boolean {
    return !this.positioned && !this.chain && this.rate.value === 1 && this.rate.target === 1;
  }

  /** What an OpenAL source is built for. Changing any of it takes a new source. */
  get wiring(): string {
    return this.plain ? "" : JSON.stringify([this.positioned, this.distance, this.chain]);
  }

  /** Whether a sound placed like this could carry straight on from one placed like `other`. */
  continues(other: Placement): boolean {
    const key = ({ wiring, rate, position, velocity, cone }: Placement): string =>
      [wiring, rate.value, position.value, velocity.value, cone.value].join();
    return key(this) === key(other);
  }

  advance(seconds: number): void {
    this.rate.advance(seconds);
    this.position.advance(seconds);
    this.velocity.advance(seconds);
    this.cone.advance(seconds);
  }
}

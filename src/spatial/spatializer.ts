import type { PlayOptions } from "../api/playback.ts";
import type { Cone, Distance } from "../api/space.ts";
import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { Glide } from "./glide.ts";
import type { Listener } from "./listener.ts";
import { UNSET } from "../dsp/unset.ts";

/** Past the speed of sound the formula has no answer, so the shift stops here. */
export const WIDEST_SHIFT = 4;
/** How much louder a sound is straight ahead, and quieter behind, than half. The value is OpenAL Soft's. */
const FRONT_BIAS = 0.09562;
/** Within this distance a sound is drawn to the centre, so that it crosses the head smoothly. */
const HEAD_RADIUS = 0.2;
/** The head turns by at most this many radians for each unit that its quaternion moves. */
const TURN_PER_QUATERNION = 3;

const point = new Float64Array(3), speed = new Float64Array(3), ownSpeed = new Float64Array(3);
const medium = new Float64Array(2), aim = new Float64Array(6);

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

/** Turns a voice's position into gains, a direction and a Doppler shift, by OpenAL's formulas. */
export class Spatializer {
  readonly position: Parameter;
  readonly velocity: Parameter;
  readonly cone: Parameter;
  readonly glide = new Glide();
  /** What distance and the cone leave of the sound, as of the last `locate`. */
  gain = UNSET;
  /** The direction from the listener at that time: to the right, up and back. */
  x = UNSET;
  y = UNSET;
  z = UNSET;
  /** Each speaker's share, as of the last `pan`. */
  left = UNSET;
  right = UNSET;
  #distance = UNSET;
  readonly #listener: Listener;
  readonly #model: Distance["model"];
  readonly #reference: number;
  readonly #max: number;
  readonly #rolloff: number;
  readonly #moving: Parameter[];
  /** Whether the voice has ever had a cone. */
  aimed: boolean;

  constructor(group: ParameterGroup, listener: Listener, options: PlayOptions) {
    const { model = "inverse", reference = 1, max, rolloff = 1 } = options.distance ?? {};
    this.position = group.position(options.position ?? [0, 0, 0]);
    this.velocity = group.signed(options.velocity ?? [0, 0, 0]);
    this.cone = group.signed(coneNumbers(options.cone));
    this.aimed = options.cone !== undefined;
    this.#listener = listener;
    this.#model = model;
    this.#reference = reference;
    this.#max = max ?? (model === "linear" ? 100 * reference : Infinity);
    this.#rolloff = rolloff;
    this.#moving = [this.position, this.cone, listener.position, listener.orientation];
  }

  /** Whether anything that `locate` reads is changing at `time`. */
  moves(time: number): boolean {
    for (const parameter of this.#moving) if (parameter.rampAt(time)) return true;
    return false;
  }

  /** The most that its angle or its relative distance changes in a second, from where it was last located. */
  sweep(time: number): number {
    const { position, orientation } = this.#listener;
    if (this.cone.rampAt(time)) return Infinity;
    const speed = (this.position.rampAt(time)?.speed ?? 0) + (position.rampAt(time)?.speed ?? 0);
    return speed / Math.max(this.#distance, HEAD_RADIUS) +
      TURN_PER_QUATERNION * (orientation.rampAt(time)?.speed ?? 0);
  }

  /** The next time at which a move may begin or end. */
  nextBreakpoint(time: number): number {
    let next = Infinity;
    for (const parameter of this.#moving) next = Math.min(next, parameter.nextBreakpoint(time));
    return next;
  }

  /** Whether there may be a Doppler shift from `time` on. */
  shifts(time: number): boolean {
    return !this.velocity.restsAt(0, time) || !this.#listener.velocity.restsAt(0, time);
  }

  locate(time: number): void {
    const { point: ears, axes } = this.#listener;
    this.#listener.locate(time);
    this.position.read(time, point);
    const x = point[0]! - ears[0]!, y = point[1]! - ears[1]!, z = point[2]! - ears[2]!;
    const distance = this.#distance = Math.sqrt(x * x + y * y + z * z);
    const scale = 1 / Math.max(distance, HEAD_RADIUS);
    this.x = scale * (x * axes[0]! + y * axes[1]! + z * axes[2]!);
    this.y = scale * (x * axes[3]! + y * axes[4]! + z * axes[5]!);
    this.z = scale * (x * axes[6]! + y * axes[7]! + z * axes[8]!);
    this.gain = this.#attenuation(distance);
    const outside = scale * distance;
    if (this.aimed && distance > 0) {
      const cone = this.#coneGain(time, x / distance, y / distance, z / distance);
      this.gain *= 1 + (cone - 1) * outside;
    }
    if (distance >= HEAD_RADIUS) return;
    // Inside the head the direction turns to straight ahead, by way of the top so that it never flips.
    this.z -= 1 - outside;
    this.y += outside * (1 - outside);
  }

  /** How far the listener can surely go from where it is at `time`, with the attenuation still below `gain`. */
  distanceWithin(gain: number, time: number): number {
    this.locate(time);
    const distance = this.#distance;
    for (let slack = distance / 2; slack > distance / 1000; slack /= 2) {
      if (this.#attenuation(distance - slack) < gain) return slack;
    }
    return 0;
  }

  /** Shares the located sound between two speakers. */
  pan(): void {
    let side = this.x, front = -this.z;
    if (front > 0) {
      // Ahead, the angle is widened by half, so that 60 degrees is fully to one side.
      const level = Math.sqrt(side * side + front * front);
      if (2 * front <= level) {
        side = side < 0 ? -level : level;
        front = 0;
      } else {
        const cosine = Math.sqrt(0.5 + 0.5 * front / level), sine = side / (2 * level * cosine);
        const widened = side * cosine + front * sine;
        front = front * cosine - side * sine;
        side = widened;
      }
    }
    this.left = 0.5 - 0.5 * side + FRONT_BIAS * front;
    this.right = 0.5 + 0.5 * side + FRONT_BIAS * front;
  }

  /** The ratio by which motion raises its pitch. */
  shiftAt(time: number): number {
    const listener = this.#listener;
    listener.locate(time);
    listener.velocity.read(time, ownSpeed);
    listener.medium.read(time, medium);
    this.position.read(time, point);
    this.velocity.read(time, speed);
    let squared = 0, fleeing = 0, chasing = 0;
    for (let axis = 0; axis < 3; axis++) {
      const towards = listener.point[axis]! - point[axis]!;
      squared += towards * towards;
      fleeing += towards * ownSpeed[axis]!;
      chasing += towards * speed[axis]!;
    }
    if (squared === 0) return 1;
    const scale = medium[0]! / Math.sqrt(squared), sound = medium[1]!;
    const shift = Math.max(sound * 1e-3, sound - scale * fleeing) /
      Math.max(sound * 1e-3, sound - scale * chasing);
    return Math.max(1 / WIDEST_SHIFT, Math.min(WIDEST_SHIFT, shift));
  }

  #attenuation(distance: number): number {
    const reference = this.#reference, rolloff = this.#rolloff;
    const beyond = Math.min(distance, this.#max) - reference;
    if (beyond <= 0) return 1;
    if (this.#model === "inverse") return reference / (reference + rolloff * beyond);
    if (this.#model === "linear") {
      return Math.max(0, 1 - rolloff * beyond / (this.#max - reference));
    }
    return this.#model === "exponential" ? (1 + beyond / reference) ** -rolloff : 1;
  }

  /** The direction is from the listener to the sound. */
  #coneGain(time: number, x: number, y: number, z: number): number {
    this.cone.read(time, aim);
    const length = Math.sqrt(aim[0]! ** 2 + aim[1]! ** 2 + aim[2]! ** 2);
    const cosine = -(x * aim[0]! + y * aim[1]! + z * aim[2]!) / (length || 1);
    const angle = 360 / Math.PI * Math.acos(Math.max(-1, Math.min(1, cosine)));
    const inner = aim[3]!, outer = aim[4]!;
    if (angle <= inner) return 1;
    return angle >= outer ? aim[5]! : 1 + (aim[5]! - 1) * (angle - inner) / (outer - inner);
  }
}

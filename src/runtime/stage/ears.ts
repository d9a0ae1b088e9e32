import type { Listener } from "../../../ffi/openal/listener.ts";
import type { ListenerSettings, Vector3 } from "../../api/space.ts";
import { VectorRamp } from "../../dsp/ramp.ts";
import { dot, fromQuaternion, toQuaternion } from "../../spatial/orientation.ts";

/** Past the speed of sound the formula has no answer, so the shift stops here. */
const WIDEST_SHIFT = 4;

/** The listener, with every change ramped. */
export class Ears {
  readonly #position = new VectorRamp([0, 0, 0]);
  readonly #velocity = new VectorRamp([0, 0, 0]);
  readonly #turn = new VectorRamp([0, 0, 0, 1]);
  #dopplerFactor = 1;
  #speedOfSound = 343.3;
  /** Whether OpenAL has yet to be told of a change. */
  stale = true;

  get moving(): boolean {
    return this.#position.moving || this.#velocity.moving || this.#turn.moving;
  }

  /** `forward` and `up` come together or not at all. With `seconds` null, the change is instant. */
  change(settings: ListenerSettings, seconds: number | null | undefined): void {
    const move = (ramp: VectorRamp, target: readonly number[]): void =>
      seconds === null ? ramp.jump(target) : ramp.to(target, seconds);
    if (settings.position) move(this.#position, settings.position);
    if (settings.velocity) move(this.#velocity, settings.velocity);
    if (settings.forward && settings.up) {
      const turn = toQuaternion(settings.forward, settings.up);
      // Its negative is the same turn, the other way round. Take the shorter.
      move(this.#turn, dot(turn, this.#turn.value) < 0 ? turn.map((part) => -part) : turn);
    }
    this.#dopplerFactor = settings.doppler_factor ?? this.#dopplerFactor;
    this.#speedOfSound = settings.speed_of_sound ?? this.#speedOfSound;
    this.stale = true;
  }

  advance(seconds: number): void {
    if (!this.moving) return;
    this.#position.advance(seconds);
    this.#velocity.advance(seconds);
    this.#turn.advance(seconds);
    this.stale = true;
  }

  applyTo(listener: Listener): void {
    listener.position = this.#position.value as unknown as Vector3;
    listener.orient(...fromQuaternion(this.#turn.value));
    this.stale = false;
  }

  /**
   * The Doppler shift of a source, by OpenAL's own formula. It is worked out here because a lane
   * must know how fast its source will be read.
   */
  shiftOf(position: readonly number[], velocity: readonly number[]): number {
    let squared = 0, ownSpeed = 0, sourceSpeed = 0;
    for (let axis = 0; axis < 3; axis++) {
      const towards = this.#position.value[axis]! - position[axis]!;
      squared += towards * towards;
      ownSpeed += towards * this.#velocity.value[axis]!;
      sourceSpeed += towards * velocity[axis]!;
    }
    if (squared === 0) return 1;
    const scale = this.#dopplerFactor / Math.sqrt(squared);
    const least = this.#speedOfSound * 1e-3;
    const shift = Math.max(least, this.#speedOfSound - scale * ownSpeed) /
      Math.max(least, this.#speedOfSound - scale * sourceSpeed);
    return Math.max(1 / WIDEST_SHIFT, Math.min(WIDEST_SHIFT, shift));
  }
}

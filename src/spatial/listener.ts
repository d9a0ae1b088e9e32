import type { ListenerSettings } from "../api/space.ts";
import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import { Glide } from "./glide.ts";
import { dot, toAxes, toQuaternion } from "./orientation.ts";

/** Where the sound is heard from. One listener serves every output. */
export class Listener {
  readonly position: Parameter;
  readonly velocity: Parameter;
  readonly orientation: Parameter;
  /** The Doppler factor, and the speed of sound. */
  readonly medium: Parameter;
  /** The listener's position, and the directions of its right, top and back, as of the last `locate`. */
  readonly point = new Float64Array(3);
  readonly axes = new Float64Array(9);
  readonly #group: ParameterGroup;
  readonly #glide = new Glide();
  readonly #quaternion = new Float64Array(4);
  /** The times between which `point` and `axes` hold, while the group has had so many changes. */
  #validFrom = Infinity;
  #validUntil = -Infinity;
  #changes = 0;

  constructor(group: ParameterGroup) {
    this.#group = group;
    this.position = group.signed([0, 0, 0]);
    this.velocity = group.signed([0, 0, 0]);
    this.orientation = group.signed([0, 0, 0, 1]);
    this.medium = group.signed([1, 343.3]);
  }

  /** `forward` and `up` come together or not at all. With `tween` null, the change is instant. */
  change(settings: ListenerSettings, now: number, tween: Tween | null | undefined): void {
    const { position, velocity, forward, up, doppler_factor, speed_of_sound } = settings;
    if (tween === undefined) tween = this.#glide.tweenAt(now);
    const move = (parameter: Parameter, value: readonly number[]): void =>
      tween === null ? parameter.jump(value, now) : parameter.rampTo(value, now, tween);
    if (position) move(this.position, position);
    if (velocity) move(this.velocity, velocity);
    if (forward && up) {
      const quaternion = toQuaternion(forward, up), before = new Float64Array(4);
      this.orientation.read(Math.max(now, tween?.at ?? now), before);
      // A quaternion's negative is the same orientation, reached the other way round.
      move(
        this.orientation,
        dot(quaternion, before) < 0 ? quaternion.map((part) => -part) : quaternion,
      );
    }
    if ((doppler_factor ?? speed_of_sound) !== undefined) {
      const [factor, speed] = this.medium.targets;
      move(this.medium, [doppler_factor ?? factor!, speed_of_sound ?? speed!]);
    }
  }

  /** Brings `point` and `axes` to `time`. */
  locate(time: number): void {
    const { changes } = this.#group;
    if (changes === this.#changes && time >= this.#validFrom && time <= this.#validUntil) return;
    const { position, orientation } = this;
    position.read(time, this.point);
    orientation.read(time, this.#quaternion);
    toAxes(this.#quaternion, this.axes);
    const still = !position.rampAt(time) && !orientation.rampAt(time);
    this.#changes = changes;
    this.#validFrom = time;
    this.#validUntil = still
      ? Math.min(position.nextBreakpoint(time), orientation.nextBreakpoint(time))
      : time;
  }
}

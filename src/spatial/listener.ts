import type { ListenerSettings } from "../api/space.ts";
import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import { Glide } from "./glide.ts";
import { dot, toAxes, toQuaternion } from "./orientation.ts";

/** Where the sound is heard from. One serves every output. */
export class Listener {
  readonly position: Parameter;
  readonly velocity: Parameter;
  readonly turn: Parameter;
  /** The Doppler factor, and the speed of sound. */
  readonly medium: Parameter;
  /** As of the last `locate`: its place, and the directions of its right, its top and its back. */
  readonly place = new Float64Array(3);
  readonly axes = new Float64Array(9);
  readonly #group: ParameterGroup;
  readonly #glide = new Glide();
  readonly #quaternion = new Float64Array(4);
  /** The times between which `place` and `axes` hold, while the group has had so many changes. */
  #validFrom = Infinity;
  #validUntil = -Infinity;
  #changes = 0;

  constructor(group: ParameterGroup) {
    this.#group = group;
    this.position = group.signed([0, 0, 0]);
    this.velocity = group.signed([0, 0, 0]);
    this.turn = group.signed([0, 0, 0, 1]);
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
      const turn = toQuaternion(forward, up), before = new Float64Array(4);
      this.turn.read(Math.max(now, tween?.at ?? now), before);
      // Its negative is the same turn, the other way round. Take the shorter.
      move(this.turn, dot(turn, before) < 0 ? turn.map((part) => -part) : turn);
    }
    if ((doppler_factor ?? speed_of_sound) !== undefined) {
      const [factor, speed] = this.medium.targets;
      move(this.medium, [doppler_factor ?? factor!, speed_of_sound ?? speed!]);
    }
  }

  /** Brings `place` and `axes` to `time`. */
  locate(time: number): void {
    const { changes } = this.#group;
    if (changes === this.#changes && time >= this.#validFrom && time <= this.#validUntil) return;
    const { position, turn } = this;
    position.read(time, this.place);
    turn.read(time, this.#quaternion);
    toAxes(this.#quaternion, this.axes);
    const still = !position.rampAt(time) && !turn.rampAt(time);
    this.#changes = changes;
    this.#validFrom = time;
    this.#validUntil = still ? Math.min(position.nextTurn(time), turn.nextTurn(time)) : time;
  }
}

import { AL } from "./constants.ts";
import { checkAL, finite } from "./error.ts";
import type { symbols } from "./library.ts";

/** x points right, y up, and z towards the back of an unturned listener. */
export type Vector = readonly [x: number, y: number, z: number];

// This scratch array is as long as the longest listener property, so that OpenAL cannot read or
// write past it.
const values = new Float32Array(6);

/** Where a context is heard from. It is disposed with the context. */
export class Listener {
  readonly #context: { makeCurrent(): ReturnType<typeof symbols> };

  /** Creates a context's listener. Use `context.listener` instead of calling this. */
  constructor(context: { makeCurrent(): ReturnType<typeof symbols> }) {
    this.#context = context;
  }

  /** The volume of the whole scene. */
  get gain(): number {
    return this.#get(AL.GAIN)[0];
  }
  set gain(gain: number) {
    this.#set(AL.GAIN, [gain]);
  }

  /** Where the listener is. */
  get position(): Vector {
    return this.#get(AL.POSITION);
  }
  set position(position: Vector) {
    this.#set(AL.POSITION, position);
  }

  /**
   * The listener's velocity in units per second. It feeds the Doppler effect and does not move the
   * listener.
   */
  get velocity(): Vector {
    return this.#get(AL.VELOCITY);
  }
  set velocity(velocity: Vector) {
    this.#set(AL.VELOCITY, velocity);
  }

  /** Turns the listener to face `forward`, with the top of the head towards `up`. */
  orient(forward: Vector, up: Vector = [0, 1, 0]): void {
    this.#set(AL.ORIENTATION, [...forward, ...up]);
  }

  #get(name: number): Vector {
    this.#context.makeCurrent().alGetListenerfv(name, values);
    checkAL("read a listener property");
    return [values[0]!, values[1]!, values[2]!];
  }

  #set(name: number, numbers: readonly number[]): void {
    for (let i = 0; i < values.length; i++) values[i] = finite(numbers[i] ?? 0);
    this.#context.makeCurrent().alListenerfv(name, values);
    checkAL("set a listener property");
  }
}

import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

/** Returns a random number between `min` and `max`. */
export type PickNumber = (min: number, max: number) => number;
/** A script that triggers sounds, and yields the seconds to wait before its next step. */
export type Act = Generator<number, void, void>;

class Performance implements Part {
  readonly #scene: Scene;
  readonly #begin: () => Act;
  #act: Act;
  #wait = 0;

  constructor(scene: Scene, begin: () => Act, waitSeconds: number) {
    this.#scene = scene;
    this.#begin = begin;
    this.#act = begin();
    this.#wait = waitSeconds * RATE | 0;
  }

  run(): void {
    while (this.#wait < BLOCK) {
      this.#scene.frame = this.#wait;
      const { value, done } = this.#act.next();
      if (done) this.#act = this.#begin();
      else this.#wait += Math.max(1, value * RATE | 0);
    }
    this.#wait -= BLOCK;
  }
}

/**
 * Adds a scripted behaviour, such as a bird's song or typing. The act repeats for ever, and
 * allocates a little at each step. Add it after the blows that it triggers, and before the parts
 * that those blows hit.
 */
export function perform(scene: Scene, act: (pick: PickNumber) => Act, waitSeconds = 0.1): void {
  const pick: PickNumber = (min, max) => scene.random.between(min, max);
  scene.add(new Performance(scene, () => act(pick), waitSeconds));
}

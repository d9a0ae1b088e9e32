import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

/** Picks a number between two. */
export type PickNumber = (min: number, max: number) => number;
/** Acts, and then yields the seconds to wait before it goes on. */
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
 * Something that acts with a purpose, as a bird or a typist does. The act is repeated for ever, and
 * allocates a little at each of its steps. Add it after its blows, and before the parts that they hit.
 */
export function perform(scene: Scene, act: (pick: PickNumber) => Act, waitSeconds = 0.1): void {
  const pick: PickNumber = (min, max) => scene.random.between(min, max);
  scene.add(new Performance(scene, () => act(pick), waitSeconds));
}

import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";
import { Scatter, type ScatterEvent, type ScatterSettings, type Voices } from "./scatter.ts";

/** A blow of 0 dB has the energy of a signal of power 1 that lasts this many frames. */
const UNIT_FRAMES = 0.01 * RATE;

/**
 * Records when something is hit, and how hard. It makes no sound itself, but drives the washes that
 * name it in `hit`.
 */
export class Blows implements Part, Voices {
  /** The left and right energy of the blows on each frame of the coming block. */
  readonly energies = new Float64Array(2 * BLOCK);
  /** Whether any blow falls in the coming block. */
  any = false;

  constructor(readonly scene: Scene) {}

  run(): void {
    if (this.any) this.energies.fill(0);
    this.any = false;
  }

  /** Adds one blow at the frame that the calling performance has reached. */
  hit(level: number, pan = 0): void {
    const energy = UNIT_FRAMES * 10 ** (level / 10), at = 2 * this.scene.frame;
    this.any = true;
    this.energies[at]! += energy * (1 - 0.9 * pan);
    this.energies[at + 1]! += energy * (1 + 0.9 * pan);
  }

  start({ left, right }: ScatterEvent, frame: number): void {
    this.any = true;
    this.energies[2 * frame]! += left * left;
    this.energies[2 * frame + 1]! += right * right;
  }

  render(): void {}
}

/** Adds blows that a performance triggers with `hit`. */
export function blows(scene: Scene): Blows {
  return scene.add(new Blows(scene));
}

/**
 * Adds blows at random times, such as drops or crackles. Their cost hardly grows with their number.
 */
export function patter(scene: Scene, settings: Omit<ScatterSettings, "pitch">): Blows {
  const made = blows(scene);
  scene.add(new Scatter(scene, made, { ...settings, pitch: [1, 1] }));
  return made;
}

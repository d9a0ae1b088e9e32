import { AL } from "../../ffi/openal/constants.ts";
import type { Context } from "../../ffi/openal/context.ts";
import { EffectSlot } from "../../ffi/openal/effects.ts";
import { checkAL } from "../../ffi/openal/error.ts";
import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { EfxSend } from "./efx_routing.ts";
import { tailGain } from "../dsp/ramp.ts";

interface RunningEffect {
  slot: EffectSlot;
  users: number;
  /** How long the effect still rings once it has no users. */
  tail: number;
  /** Whether its tail would pass the limit, and so is faded out. */
  cut: boolean;
  /** Frames of its first fade that have yet to be rendered. */
  fading: number;
}

const EFFECTSLOT_GAIN = 2;
/** OpenAL fades a new effect's settings in over this many frames. */
const FIRST_FADE_FRAMES = 128;

/** The EFX effects that run on one device. They are linear, so voices that want the same one share it. */
export class EfxSlots {
  readonly #running = new Map<string, RunningEffect>();

  constructor(readonly context: Context) {}

  get ringing(): boolean {
    return this.#running.size > 0;
  }

  /** OpenAL 1.19's reverb crashes if a render runs past the end of that fade from an odd frame. */
  get maxFrames(): number {
    let max = Infinity;
    for (const { fading } of this.#running.values()) if (fading > 0) max = Math.min(max, fading);
    return max;
  }

  acquire(send: EfxSend): EffectSlot {
    let running = this.#running.get(send.key);
    if (!running) {
      if (this.#running.size >= LIMITS.effects) this.#dropFaintest();
      running = {
        slot: new EffectSlot(this.context, send.effect),
        users: 0,
        tail: 0,
        cut: false,
        fading: FIRST_FADE_FRAMES,
      };
      this.#running.set(send.key, running);
      // The effect is fed what the listener hears, instead of what each OpenAL version sees fit.
      this.context.makeCurrent().alAuxiliaryEffectSloti(
        running.slot.id,
        AL.EFFECTSLOT_AUXILIARY_SEND_AUTO,
        AL.FALSE,
      );
      checkAL("set up an effect");
    }
    running.users++;
    running.tail = Math.min(send.tailSeconds, LIMITS.tail_seconds);
    running.cut = send.tailSeconds > LIMITS.tail_seconds;
    this.#setGain(running, 1);
    return running.slot;
  }

  release(send: EfxSend): void {
    this.#running.get(send.key)!.users--;
  }

  advance(frames: number, sampleRate: number): void {
    if (!this.ringing) return;
    for (const [key, running] of this.#running) {
      running.fading -= frames;
      if (running.users > 0) continue;
      if ((running.tail -= frames / sampleRate) <= 0) this.#drop(key);
      else if (running.cut) this.#setGain(running, tailGain(LIMITS.tail_seconds - running.tail));
    }
  }

  clear(): void {
    for (const key of this.#running.keys()) this.#drop(key);
  }

  #dropFaintest(): void {
    const unused = [...this.#running].filter(([, { users }]) => users === 0);
    const [faintest] = unused.sort(([, a], [, b]) => a.tail - b.tail);
    if (!faintest) {
      throw failure(
        "engine_busy",
        `More than ${LIMITS.effects} different effects are in use at once on one bus.`,
      );
    }
    this.#drop(faintest[0]);
  }

  #setGain({ slot }: RunningEffect, gain: number): void {
    this.context.makeCurrent().alAuxiliaryEffectSlotf(slot.id, EFFECTSLOT_GAIN, gain);
  }

  #drop(key: string): void {
    this.#running.get(key)!.slot.dispose();
    this.#running.delete(key);
  }
}

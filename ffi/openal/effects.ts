import { AL } from "./constants.ts";
import type { Context } from "./context.ts";
import { checkAL, finite } from "./error.ts";
import { Resource } from "./resource.ts";

/** An EFX filter: a gain, and shelves below 250 Hz and above 5 kHz. A source copies its values. */
export class Filter extends Resource {
  /** Creates a filter that changes nothing. */
  constructor(context: Context) {
    super(context, "filter");
    context.makeCurrent().alFilteri(this.id, AL.FILTER_TYPE, AL.FILTER_BANDPASS);
    checkAL("set a filter's type");
  }

  /** Sets the overall, low and high gains, each from 0 to 1. */
  set(gain: number, low = 1, high = 1): this {
    const al = this.context.makeCurrent();
    al.alFilterf(this.id, AL.BANDPASS_GAIN, finite(gain));
    al.alFilterf(this.id, AL.BANDPASS_GAINLF, finite(low));
    al.alFilterf(this.id, AL.BANDPASS_GAINHF, finite(high));
    checkAL("set a filter's gains");
    return this;
  }
}

/** An `AL.EFFECT_` type, and values for its float parameters by their constants. */
export interface EffectSettings {
  /** The effect's type, such as `AL.EFFECT_REVERB`. */
  type: number;
  /** The effect's parameters, such as `{ [AL.REVERB_DECAY_TIME]: 2.5 }`. */
  parameters?: Record<number, number>;
}

class Effect extends Resource {}

/** A running EFX effect, which sources send to. */
export class EffectSlot extends Resource {
  /** Starts the effect. */
  constructor(context: Context, settings: EffectSettings) {
    super(context, "effect slot");
    try {
      // The slot copies the effect, so the effect object is needed only here.
      using effect = new Effect(context, "effect");
      const al = context.makeCurrent();
      al.alEffecti(effect.id, AL.EFFECT_TYPE, settings.type);
      checkAL(`choose the effect type ${settings.type}`);
      for (const [name, value] of Object.entries(settings.parameters ?? {})) {
        al.alEffectf(effect.id, Number(name), finite(value));
        checkAL(`set the effect parameter ${name} to ${value}`);
      }
      al.alAuxiliaryEffectSloti(this.id, AL.EFFECTSLOT_EFFECT, effect.id);
      checkAL("start an effect");
    } catch (error) {
      this.dispose();
      throw error;
    }
  }
}

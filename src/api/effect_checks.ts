// These checks need the chain or the sample rate, which the engine's schemas do not know.
import { type ChainEffect, EFFECT_SETTINGS, type EffectChanges, type Setting } from "./chain.ts";
import { failure } from "./error.ts";
import { quote } from "../support/text.ts";

/** Throws if a filter in `chain` has a frequency that `sampleRate` cannot carry. */
export function checkChain(
  command: string,
  chain: readonly ChainEffect[] | null | undefined,
  sampleRate: number,
): void {
  chain?.forEach((effect, index) =>
    "hz" in effect && checkFrequency(`${command}: chain[${index}].hz`, effect.hz, sampleRate)
  );
}

/** Throws unless `set_effect` may make these changes. Gives the new values by name. */
export function checkEffectChanges(
  effects: readonly Pick<ChainEffect, "type">[],
  index: number,
  changes: EffectChanges,
  sampleRate: number,
): Record<string, unknown> {
  const effect = effects[index], count = effects.length;
  if (!effect) {
    throw refusal(`index is ${index}, but the chain has ${count} effect${count === 1 ? "" : "s"}`);
  }
  const { type = effect.type, ...given } = changes as Record<string, unknown>;
  if (type !== effect.type) {
    throw refusal(
      `effect ${index} is a ${quote(effect.type)}, not a ${quote(type)}. set_chain replaces it`,
    );
  }
  const { params, ...rest } = given;
  const values = effect.type === "module" ? { ...rest, ...Object(params) } : given;
  for (const [name, value] of Object.entries(values)) {
    if (effect.type !== "module") checkSetting(effect.type, name, value, sampleRate);
    else if (typeof value === "number" && !Number.isFinite(value)) {
      throw refusal(`settings.${name} must be finite, but it is ${value}`);
    }
  }
  return values;
}

function checkSetting(
  type: keyof typeof EFFECT_SETTINGS,
  name: string,
  value: unknown,
  sampleRate: number,
): void {
  const settings: Record<string, Setting> = EFFECT_SETTINGS[type];
  if (!Object.hasOwn(settings, name)) {
    throw refusal(
      `settings has no field ${quote(name)}. A ${quote(type)} has ${
        Object.keys(settings).join(", ")
      }`,
    );
  }
  const setting = settings[name]!;
  if (value === undefined) return;
  if (!("min" in setting)) throw refusal(`settings.${name} cannot ramp. set_chain changes it`);
  const { min, max } = setting;
  if (typeof value !== "number" || !(value >= min && value <= max)) {
    throw refusal(
      `settings.${name} must be a number from ${min} to ${max}, but it is ${quote(value)}`,
    );
  }
  if (name === "hz") checkFrequency("set_effect: settings.hz", value, sampleRate);
}

function checkFrequency(what: string, hz: number, sampleRate: number): void {
  const nyquist = sampleRate / 2;
  if (hz < nyquist) return;
  throw failure(
    "invalid_params",
    `${what} must be below ${nyquist}, the Nyquist frequency of the output, but it is ${hz}.`,
  );
}

function refusal(problem: string): Error {
  return failure("invalid_params", `set_effect: ${problem}.`);
}

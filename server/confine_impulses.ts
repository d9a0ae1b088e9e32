import { failure } from "../src/api/error.ts";
import { LIMITS } from "../src/api/limits.ts";
import { objectsWith } from "../src/api/local_only.ts";
import type { Guard } from "../src/queue/access.ts";

/**
 * Confines each convolution's impulse within a command's arguments, in place, as a guard does a
 * source. They are sought at any depth, so that no command can carry one past this check.
 */
export async function confineImpulses(
  method: string,
  params: unknown,
  guard: Guard,
  isAsset: (name: string) => boolean,
): Promise<void> {
  const effects = [...objectsWith(params, "type", "convolution")];
  if (effects.length > LIMITS.chain_effects) {
    throw failure(
      "invalid_params",
      `${method}: a chain takes up to ${LIMITS.chain_effects} effects.`,
    );
  }
  for (const effect of effects) {
    const { impulse } = effect;
    if (typeof impulse === "object" && impulse !== null) {
      const message =
        `${method}: only the library accepts a loaded sound as an impulse. Give a path.`;
      throw failure("permission_denied", message);
    }
    if (typeof impulse !== "string" || impulse === "" || isAsset(impulse)) continue;
    effect.impulse = await guard.file(impulse);
  }
}

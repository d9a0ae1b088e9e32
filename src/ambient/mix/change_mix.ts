import { type SonicEngineError, toEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import type { Layers } from "./layers.ts";
import type { Layer, LayerSettings } from "../types.ts";

interface MixChange {
  wanted: readonly LayerSettings[];
  fadeMs: number;
  maxLayers: number;
  start(settings: LayerSettings, replaced?: Layer): Promise<unknown>;
}

/**
 * Crossfades to other layers. Returns the error of each sound that could not be played, by its id.
 */
export async function changeMix(
  layers: Layers,
  { wanted, fadeMs, maxLayers, start }: MixChange,
): Promise<Map<string, SonicEngineError>> {
  const leaving = layers.all.filter(({ soundId }) =>
    !wanted.some((layer) => layer.soundId === soundId)
  );
  const failures = new Map<string, SonicEngineError>();
  for (const settings of wanted) {
    const playing = layers.find(settings.soundId);
    try {
      if (playing) await layers.adjust(playing, { swell: 0, tone: 0, ...settings, fadeMs });
      else if (layers.all.length - leaving.length >= maxLayers) {
        throw new MixerError(
          "conflict",
          `${quote(settings.soundId)} is past the limit of ${maxLayers} layers.`,
        );
      } else if (fadeMs > LIMITS.crossfade_ms) await start(settings);
      else {
        await start(settings, leaving[0]);
        leaving.shift();
      }
    } catch (error) {
      failures.set(settings.soundId, toEngineError(error));
    }
  }
  // If no new layer can be played, the old mix plays on rather than leaving silence.
  if (failures.size > 0 && failures.size === wanted.length) return failures;
  await layers.stop(leaving, Math.min(fadeMs, LIMITS.crossfade_ms));
  await layers.members.setPaused(layers.all.filter(({ paused }) => paused), false);
  return failures;
}

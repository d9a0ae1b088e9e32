import { messageOf } from "../../api/error.ts";
import type { AssetReport } from "../../api/speech.ts";
import { findModel, modelMissing, WEIGHTS } from "./model/files.ts";
import { VOICE_IDS } from "./voices.ts";

/**
 * Reports whether speech has the files that it needs. The packages count only once loaded, because
 * Deno cannot look for a package without fetching it.
 */
export async function validateAssets(packagesLoaded: boolean): Promise<AssetReport> {
  const errors: string[] = [];
  const folder = await findModel().catch((error) => void errors.push(messageOf(error)));
  if (folder?.missing.length) errors.push(modelMissing(folder).message);
  const valid = errors.length === 0;
  const packaged = { available: packagesLoaded, path: null };
  return {
    valid,
    errors,
    warnings: packagesLoaded ? [] : [
      "The voices, eSpeak and ONNX Runtime come in npm packages, which are checked when the model is loaded.",
    ],
    model: {
      available: valid,
      path: folder ? `${folder.path}/${WEIGHTS[folder.precision]}` : null,
    },
    voices: { ...packaged, count: VOICE_IDS.length },
    espeak: { ...packaged },
    onnx_runtime: { ...packaged },
    asset_root: folder?.path ?? null,
  };
}

import { join, resolve } from "node:path";
import { optionalVariable } from "../../../support/environment.ts";
import { failure, type SonicEngineError } from "../../../api/error.ts";
import { appFolder } from "../../../support/folders.ts";
import { quote } from "../../../support/text.ts";

export const REPOSITORY = "onnx-community/Kokoro-82M-v1.0-ONNX";

/** The model's weight files by precision, with the preferred one first. */
export const WEIGHTS = {
  fp32: "onnx/model.onnx",
  fp16: "onnx/model_fp16.onnx",
  q8: "onnx/model_quantized.onnx",
} as const;
export type Precision = keyof typeof WEIGHTS;

const SETTINGS_FILES = ["config.json", "tokenizer.json", "tokenizer_config.json"];

/** The model's folder, and what it holds. */
export interface ModelFolder {
  path: string;
  /** True if the user named the folder, in which case nothing is downloaded into it. */
  isUsers: boolean;
  precision: Precision;
  /** The model's files that the folder lacks. */
  missing: string[];
}

async function isFile(path: string): Promise<boolean> {
  try {
    const { isFile, size } = await Deno.stat(path);
    return isFile && size > 0;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    return false;
  }
}

export async function findModel(): Promise<ModelFolder> {
  // All speech calls this first, so refusing here keeps a compiled program from downloading a model
  // that it cannot use.
  if (Deno.build.standalone) {
    throw failure(
      "synthesis_not_configured",
      "A compiled Sonal cannot speak: it leaves out the speech packages (250 MB). " +
        "For speech, install Sonal with Deno instead.",
    );
  }
  const named = optionalVariable("SONAL_MODEL_PATH");
  const path = resolve(named ?? join(appFolder("cache"), "kokoro-82m-v1.0"));
  const names = [...SETTINGS_FILES, ...Object.values(WEIGHTS)];
  const present = await Promise.all(names.map((name) => isFile(join(path, name))));
  const has = (name: string): boolean => present[names.indexOf(name)]!;
  const precision = (Object.keys(WEIGHTS) as Precision[]).find((key) => has(WEIGHTS[key])) ??
    "fp32";
  const missing = [...SETTINGS_FILES, WEIGHTS[precision]].filter((name) => !has(name));
  return { path, isUsers: named !== undefined, precision, missing };
}

/**
 * The error that says which model files are missing and what to do. `cause` is why they could not
 * be downloaded.
 */
export function modelMissing(
  { path, isUsers, missing }: ModelFolder,
  cause?: string,
): SonicEngineError {
  const copy = `a copy of https://huggingface.co/${REPOSITORY}`;
  return failure(
    "synthesis_model_missing",
    isUsers
      ? `SONAL_MODEL_PATH is ${quote(path)}, which lacks ${missing.join(", ")}. ` +
        `Point it at ${copy}, or unset it to have the model downloaded.`
      : `The speech model is not in ${quote(path)}${
        cause ? `, and could not be downloaded (${cause})` : ""
      }. ` +
        `Run \`sonal say hello\` once while online, or set SONAL_MODEL_PATH to ${copy}.`,
  );
}

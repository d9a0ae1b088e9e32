// The names of the speech packages are worked out at run time, because Deno downloads every package
// that an import names. The lock file holds their versions.
import { failure } from "../../../api/error.ts";
import type { Phonemize } from "./phonemes.ts";

const PACKAGES = ["onnxruntime-node@1.21.0", "phonemizer@1.2.1"];

export interface ModelSession {
  run(inputs: Record<string, object>): Promise<Record<string, { data: Float32Array }>>;
  release(): Promise<void>;
}

export interface SpeechPackages {
  InferenceSession: { create(path: string, options: object): Promise<ModelSession> };
  Tensor: new (type: string, data: ArrayLike<number | bigint>, shape: number[]) => object;
  phonemize: Phonemize;
}

/**
 * Whether Sonal is running from `node_modules`, where Deno allows no `npm:` import and fetches
 * nothing.
 */
export const isInstalled = (): boolean => import.meta.url.includes("/node_modules/");

export async function importPackage(name: string): Promise<object> {
  if (!isInstalled()) return await import(`npm:${name}`);
  try {
    return await import(name.replace(/@[\d.]+$/, ""));
  } catch (error) {
    if (Object(error).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw failure(
      "synthesis_not_configured",
      `The speech packages are not in this project. Add them with: npm install --ignore-scripts ${
        [...new Set([...PACKAGES, name])].join(" ")
      }`,
    );
  }
}

export async function importPackages(): Promise<SpeechPackages> {
  const packages = {};
  for (const name of PACKAGES) {
    const module = await importPackage(name);
    Object.assign(packages, Object(module).default, module);
  }
  return packages as SpeechPackages;
}

// The names of the speech packages are worked out at run time, because Deno downloads every package
// that an import names. The lock file holds their versions.
import { fileURLToPath } from "node:url";
import { failure } from "../../../api/error.ts";
import type { Phonemize } from "./phonemes.ts";

/** kokoro-js, and the two of its own dependencies that are also called directly. */
const PACKAGES = ["kokoro-js@1.2.1", "@huggingface/transformers@3.8.1", "phonemizer@1.2.1"];

export interface Tensor {
  data: Float32Array;
  dims: number[];
}

interface Model {
  (inputs: Record<string, Tensor>): Promise<{ waveform: Tensor }>;
  dispose(): Promise<unknown>;
}

type Tokenizer = (phonemes: string) => { input_ids: Tensor };

export interface KokoroTTS {
  model: Model;
  tokenizer: Tokenizer;
  generate(text: string, options: object): Promise<unknown>;
  generate_from_ids(ids: Tensor, options: object): Promise<{ audio: Float32Array }>;
}

export interface SpeechPackages {
  KokoroTTS: new (model: Model, tokenizer: Tokenizer) => KokoroTTS;
  StyleTextToSpeech2Model: { from_pretrained(path: string, options: object): Promise<Model> };
  AutoTokenizer: { from_pretrained(path: string): Promise<Tokenizer> };
  Tensor: new (type: string, data: ArrayLike<number>, shape: number[]) => Tensor;
  env: object;
  phonemize: Phonemize;
  /** The folder of the voice files, within kokoro-js. */
  voices: string;
}

/** In `node_modules`, Deno allows no `npm:` import and fetches nothing. */
const specifierOf = (name: string): string =>
  import.meta.url.includes("/node_modules/") ? name.replace(/@[\d.]+$/, "") : `npm:${name}`;

export async function importPackages(): Promise<SpeechPackages> {
  const packages = {};
  try {
    for (const name of PACKAGES) Object.assign(packages, await import(specifierOf(name)));
  } catch (error) {
    if (Object(error).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw failure(
      "synthesis_not_configured",
      `The speech packages are not in this project. Add them with: npm install --ignore-scripts ${
        PACKAGES.join(" ")
      }`,
    );
  }
  const entry = import.meta.resolve(specifierOf(PACKAGES[0]!));
  return { ...packages, voices: fileURLToPath(new URL("../voices", entry)) } as SpeechPackages;
}

// The names of the speech packages are worked out at run time, because Deno downloads every package
// that an import names. The lock file holds their versions.
import { fileURLToPath } from "node:url";
import { fetchPackages, type Importer } from "./fetch_packages.ts";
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

const OWN: Importer = {
  load: (name) => import(name),
  resolve: (name) => import.meta.resolve(name),
};

async function importWith({ load, resolve }: Importer, names: string[]): Promise<SpeechPackages> {
  const packages = {};
  for (const name of names) Object.assign(packages, await load(name));
  const voices = fileURLToPath(new URL("../voices", resolve(names[0]!)));
  return { ...packages, voices } as SpeechPackages;
}

export async function importPackages(): Promise<SpeechPackages> {
  if (!import.meta.url.includes("/node_modules/")) {
    return await importWith(OWN, PACKAGES.map((name) => `npm:${name}`));
  }
  const names = PACKAGES.map((name) => name.replace(/@[\d.]+$/, ""));
  try {
    // The project may have installed them itself.
    return await importWith(OWN, names);
  } catch (error) {
    if (Object(error).code !== "ERR_MODULE_NOT_FOUND") throw error;
    return await importWith(await fetchPackages(PACKAGES), names);
  }
}

// The one module that touches the speech packages. Their names are worked out at run time, because
// Deno downloads every package that an import names, and these weigh 450 MB.
import { failure } from "../../../api/error.ts";
import { cutPoint } from "../text/splitter.ts";
import type { ModelFolder } from "./files.ts";
import { joinSamples, trimmed } from "./samples.ts";

/** As deno.json has them, so that the lock file holds their versions. */
const PACKAGES = ["kokoro-js@1.2.1", "@huggingface/transformers@3.8.1"];
/** kokoro-js cuts longer input without a word. */
const MOST_TOKENS = 510;

type Tokenizer = (phonemes: string, options?: object) => { input_ids: { dims: number[] } };
type Loader<Loaded> = { from_pretrained(path: string, options: object): Promise<Loaded> };

interface Model {
  dispose(): Promise<unknown>;
}

export interface KokoroTTS {
  generate(
    text: string,
    options: { voice: string; speed: number },
  ): Promise<{ audio: Float32Array }>;
}

export interface Packages {
  KokoroTTS: (new (model: Model, tokenizer: Tokenizer) => KokoroTTS) & Loader<KokoroTTS>;
  StyleTextToSpeech2Model: Loader<Model>;
  AutoTokenizer: Loader<Tokenizer>;
  /** transformers.js's settings. */
  env: object;
}

/** In `node_modules`, Deno allows no `npm:` import and fetches nothing. */
async function importInstalled(name: string): Promise<object> {
  try {
    return await import(name.replace(/@[\d.]+$/, ""));
  } catch (error) {
    if (Object(error).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw failure(
      "synthesis_not_configured",
      "The speech packages are not in this project. " +
        `Add them with: npm install --ignore-scripts ${PACKAGES.join(" ")}`,
    );
  }
}

export async function importPackages(): Promise<Packages> {
  const modules = [];
  const installed = import.meta.url.includes("/node_modules/");
  for (const name of PACKAGES) {
    modules.push(await (installed ? importInstalled(name) : import(`npm:${name}`)));
  }
  return Object.assign({}, ...modules);
}

class TooLong extends Error {}

/** The loaded model. */
export class Kokoro {
  private constructor(readonly model: Model, readonly tts: KokoroTTS) {}

  /** `session` holds ONNX Runtime's options. */
  static async load(
    packages: Packages,
    { path, precision }: Pick<ModelFolder, "path" | "precision">,
    session: object = {},
  ): Promise<Kokoro> {
    // In a worker, transformers.js takes itself to be in a browser.
    Object.assign(packages.env, { allowLocalModels: true, useBrowserCache: false });
    const local = { local_files_only: true };
    const tokenize = await packages.AutoTokenizer.from_pretrained(path, local);
    const model = await packages.StyleTextToSpeech2Model.from_pretrained(path, {
      ...local,
      dtype: precision,
      device: "cpu",
      session_options: { logSeverityLevel: 4, ...session },
    });
    const checked: Tokenizer = (phonemes) => {
      const tokens = tokenize(phonemes);
      if (tokens.input_ids.dims.at(-1)! > MOST_TOKENS) throw new TooLong("a word is too long");
      return tokens;
    };
    return new Kokoro(model, new packages.KokoroTTS(model, checked));
  }

  /** Speech with no silence around it. Numbers can make even a short text need several runs. */
  async speak(text: string, voice: string, speed: number): Promise<Float32Array> {
    try {
      return trimmed((await this.tts.generate(text, { voice, speed })).audio);
    } catch (error) {
      const half = text.length >> 1;
      if (!(error instanceof TooLong) || half < 2) throw error;
      const [at] = cutPoint(text, half, half)!;
      return joinSamples(
        await this.speak(text.slice(0, at), voice, speed),
        await this.speak(text.slice(at), voice, speed),
      );
    }
  }
}

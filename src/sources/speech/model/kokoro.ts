import { join } from "node:path";
import { joinSamples } from "../../decode/pcm_source.ts";
import { cutPoint } from "../text/splitter.ts";
import { type ModelFolder, WEIGHTS } from "./files.ts";
import type { ModelSession, SpeechPackages } from "./packages.ts";
import { phonemesOf } from "./phonemes.ts";
import { trimmed } from "./samples.ts";

/**
 * The most tokens in one run of the model. A voice file has one style vector for each length up to
 * this.
 */
const MAX_TOKENS = 509;
const STYLE_SIZE = 256;

/** The Kokoro speech model, loaded into ONNX Runtime. */
export class Kokoro {
  readonly #styles = new Map<string, Float32Array>();

  private constructor(
    readonly packages: SpeechPackages,
    readonly session: ModelSession,
    readonly tokens: Record<string, number>,
    readonly voices: string,
  ) {}

  /**
   * Loads the model. `voices` is the folder of the voice files, and `options` are passed to ONNX
   * Runtime.
   */
  static async load(
    packages: SpeechPackages,
    { path, precision }: Pick<ModelFolder, "path" | "precision">,
    voices: string,
    options: object = {},
  ): Promise<Kokoro> {
    const { vocab } = JSON.parse(await Deno.readTextFile(join(path, "tokenizer.json"))).model;
    const session = await packages.InferenceSession.create(join(path, WEIGHTS[precision]), {
      logSeverityLevel: 4,
      ...options,
    });
    return new Kokoro(packages, session, vocab, voices);
  }

  /**
   * Synthesises `text`, with no silence around it. A text too long for one run of the model is
   * split in two.
   */
  async speak(text: string, voice: string, speed: number): Promise<Float32Array> {
    const phonemes = await phonemesOf(text, voice, this.packages.phonemize);
    const ids = [...phonemes].flatMap((symbol) => this.tokens[symbol] || []);
    if (ids.length <= MAX_TOKENS) {
      return ids.length === 0 ? new Float32Array(0) : trimmed(await this.#run(ids, voice, speed));
    }
    const half = text.length >> 1, [at] = cutPoint(text, half, half)!;
    if (half < 2) throw new Error("a word is too long");
    return joinSamples([
      await this.speak(text.slice(0, at), voice, speed),
      await this.speak(text.slice(at), voice, speed),
    ]);
  }

  async #run(ids: number[], voice: string, speed: number): Promise<Float32Array> {
    const { Tensor } = this.packages, padded = BigInt64Array.from([0, ...ids, 0], BigInt);
    if (!this.#styles.has(voice)) {
      this.#styles.set(
        voice,
        new Float32Array((await Deno.readFile(join(this.voices, `${voice}.bin`))).slice().buffer),
      );
    }
    const { waveform } = await this.session.run({
      input_ids: new Tensor("int64", padded, [1, padded.length]),
      style: new Tensor(
        "float32",
        this.#styles.get(voice)!.slice(ids.length * STYLE_SIZE, (ids.length + 1) * STYLE_SIZE),
        [1, STYLE_SIZE],
      ),
      speed: new Tensor("float32", Float32Array.of(speed), [1]),
    });
    return waveform!.data;
  }
}

import { join } from "node:path";
import { joinSamples } from "../../decode/pcm_source.ts";
import { cutPoint } from "../text/splitter.ts";
import { sharesOf } from "../voices.ts";
import type { ModelFolder } from "./files.ts";
import type { KokoroTTS, SpeechPackages, Tensor } from "./packages.ts";
import { phonemesOf } from "./phonemes.ts";
import { SAMPLE_RATE, trimmed } from "./samples.ts";

/**
 * The most tokens in one run of the model. A voice file has one style vector for each length up to
 * this.
 */
const MAX_TOKENS = 509;
const STYLE_SIZE = 256;
/**
 * A thread that spins while it waits for another takes the core that the other needs. With one of
 * two cores busy, that doubles the time that speech takes.
 */
const SESSION = {
  logSeverityLevel: 4,
  extra: { session: { intra_op: { allow_spinning: "0" } } },
};

/**
 * Kokoro, as kokoro-js runs it. That is given token ids, because its own `generate` knows only
 * English, and cuts a long text without a word.
 */
export class Kokoro {
  /** The seconds of work that each second of the latest run's sound took. */
  work: number | null = null;
  readonly #styles = new Map<string, Float32Array>();

  private constructor(readonly packages: SpeechPackages, readonly tts: KokoroTTS) {}

  /** Loads the model from its folder. `session_options` are passed to ONNX Runtime. */
  static async load(
    packages: SpeechPackages,
    { path, precision }: Pick<ModelFolder, "path" | "precision">,
    session_options: object = {},
  ): Promise<Kokoro> {
    const { KokoroTTS, StyleTextToSpeech2Model, AutoTokenizer, env } = packages;
    // Sonal has downloaded the files, so nothing is to be fetched, or looked for in another cache.
    Object.assign(env, { allowLocalModels: true, allowRemoteModels: false, cacheDir: path });
    const tokenizer = await AutoTokenizer.from_pretrained(path);
    const model = await StyleTextToSpeech2Model.from_pretrained(path, {
      dtype: precision,
      device: "cpu",
      session_options: { ...SESSION, ...session_options },
    });
    return new Kokoro(packages, new KokoroTTS(model, tokenizer));
  }

  /**
   * Synthesises `text`, with no silence around it. A text too long for one run of the model is
   * split in two.
   */
  async speak(text: string, voice: string, speed: number): Promise<Float32Array> {
    const phonemes = await phonemesOf(text, voice, this.packages.phonemize);
    const { input_ids } = this.tts.tokenizer(phonemes), count = input_ids.dims[1]! - 2;
    if (count === 0) return new Float32Array(0);
    if (count <= MAX_TOKENS) {
      const began = performance.now(), sound = await this.#run(input_ids, count, voice, speed);
      this.work = (performance.now() - began) / 1000 / (sound.length / SAMPLE_RATE);
      return trimmed(sound);
    }
    const half = text.length >> 1, [at] = cutPoint(text, half, half)!;
    if (half < 2) throw new Error("a word is too long");
    return joinSamples([
      await this.speak(text.slice(0, at), voice, speed),
      await this.speak(text.slice(at), voice, speed),
    ]);
  }

  /** Frees the model's memory, which ending the thread would not do. */
  async release(): Promise<void> {
    await this.tts.model.dispose();
  }

  async #run(
    input_ids: Tensor,
    count: number,
    voice: string,
    speed: number,
  ): Promise<Float32Array> {
    const { tts, packages: { Tensor } } = this, shares = sharesOf(voice);
    if (shares.length === 1) {
      return (await tts.generate_from_ids(input_ids, { voice, speed })).audio;
    }
    // kokoro-js has no blends, so its model is given the weighted mean of the voices' styles.
    const style = new Float32Array(STYLE_SIZE);
    for (const [id, share] of shares) {
      const row = (await this.#styleOf(id)).subarray(count * STYLE_SIZE);
      for (let i = 0; i < STYLE_SIZE; i++) style[i]! += share * row[i]!;
    }
    const { waveform } = await tts.model({
      input_ids,
      style: new Tensor("float32", style, [1, STYLE_SIZE]),
      speed: new Tensor("float32", [speed], [1]),
    });
    return waveform.data;
  }

  async #styleOf(id: string): Promise<Float32Array> {
    if (!this.#styles.has(id)) {
      const bytes = await Deno.readFile(join(this.packages.voices, `${id}.bin`));
      this.#styles.set(id, new Float32Array(bytes.slice().buffer));
    }
    return this.#styles.get(id)!;
  }
}

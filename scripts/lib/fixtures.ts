import { run } from "./processes.ts";

/** A mix with a sound from each of eight families. */
export const LAYERS = [
  "heavy-rain",
  "ocean",
  "fireplace",
  "gentle-wind",
  "night-field",
  "pink-noise",
  "warm-drone",
  "desk-fan",
];

/** Sound files in a temporary folder, made by ffmpeg when they are first asked for. */
export class Fixtures implements AsyncDisposable {
  private constructor(readonly folder: string) {}

  static async create(): Promise<Fixtures> {
    return new Fixtures(await Deno.makeTempDir({ prefix: "sonal-" }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Deno.remove(this.folder, { recursive: true });
  }

  /** Stereo noise at 44.1 kHz and 16 bits. The name's extension chooses the format. */
  noise(name: string, seconds: number): Promise<string> {
    const side = (seed: number): string => `anoisesrc=r=44100:a=0.1:d=${seconds}:seed=${seed}`;
    return this.#make(name, `${side(1)}[l];${side(2)}[r];[l][r]amerge`, "-sample_fmt", "s16");
  }

  /** So many files of mono noise, at 44.1 kHz and 16 bits. */
  async monoNoises(count: number, seconds: number): Promise<string[]> {
    const first = await this.#make(`mono-${seconds}.wav`, `anoisesrc=r=44100:a=0.5:d=${seconds}`);
    const copies = Array.from({ length: count }, (_, i) => `${first}.${i}.wav`);
    for (const copy of copies) await Deno.copyFile(first, copy);
    return copies;
  }

  /** A mono tone at 44.1 kHz, in floats, that begins at its peak. */
  tone(name: string, hertz: number, seconds: number): Promise<string> {
    return this.#make(
      name,
      `aevalsrc=0.5*cos(2*PI*${hertz}*t):s=44100:d=${seconds}`,
      "-c:a",
      "pcm_f32le",
    );
  }

  async #make(name: string, graph: string, ...encoding: string[]): Promise<string> {
    const path = `${this.folder}/${name}`;
    if (await Deno.stat(path).catch(() => null)) return path;
    await run(["ffmpeg", "-v", "error", "-filter_complex", graph, ...encoding, path]);
    return path;
  }
}

import { run } from "../lib/processes.ts";

/** Sound files for the benchmarks, made by ffmpeg when they are first asked for. */
export class Fixtures {
  constructor(readonly folder: string) {}

  /** Stereo noise at 44.1 kHz and 16 bits. The name's extension chooses the format. */
  noise(name: string, seconds: number): Promise<string> {
    const side = (seed: number): string => `anoisesrc=r=44100:a=0.1:d=${seconds}:seed=${seed}`;
    return this.#make(name, `${side(1)}[l];${side(2)}[r];[l][r]amerge`, "-sample_fmt", "s16");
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

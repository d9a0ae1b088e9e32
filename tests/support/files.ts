import { assert } from "./assert.ts";
import { join, RATE } from "./signals.ts";

export const bytesOf = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

export function chunk(id, body) {
  return join(bytesOf(id), words(body.length), body, new Uint8Array(body.length % 2));
}

/** A float WAV file. */
export function wav(samples, { rate = RATE, channels = 1, before = [], after = [] } = {}) {
  const format = words(3 | channels << 16, rate, rate * channels * 4, channels * 4 | 32 << 16);
  const data = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return chunk(
    "RIFF",
    join(bytesOf("WAVE"), chunk("fmt ", format), ...before, chunk("data", data), ...after),
  );
}

/** This AAC coder is quicker than ffmpeg's default, but too noisy for a test that measures noise. */
export const FAST_AAC = ["-aac_coder", "fast"];

export function ffmpeg(...args) {
  const { success, stdout, stderr } = new Deno.Command("ffmpeg", {
    args: ["-v", "error", "-y", ...args],
  }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return stdout;
}

/** A file as ffmpeg decodes it. */
export function reference(path, ...args) {
  return new Float32Array(ffmpeg("-i", `file:${path}`, ...args, "-f", "f32le", "-").slice().buffer);
}

/** Several files as one ffmpeg decodes them. */
export function references(paths) {
  using folder = new Folder();
  ffmpeg(
    ...paths.flatMap((path) => ["-i", `file:${path}`]),
    ...paths.flatMap((_, i) => ["-map", `${i}:a:0`, "-f", "f32le", folder.at(i)]),
  );
  return paths.map((_, i) => new Float32Array(Deno.readFileSync(folder.at(i)).buffer));
}

/** A temporary folder to make fixtures in. */
export class Folder {
  path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "sonal-test-" }));
  #count = 0;

  at(name) {
    return `${this.path}/${name}`;
  }

  write(name, content) {
    Deno.mkdirSync(this.at(name).replace(/\/[^/]*$/, ""), { recursive: true });
    Deno.writeFileSync(
      this.at(name),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
    return this.at(name);
  }

  wav(samples, format = {}, name = `${this.#count++}.wav`) {
    return this.write(name, wav(samples, format));
  }

  /** Has ffmpeg turn the WAV file `input` into `name`. */
  encode(input, name, ...args) {
    ffmpeg("-i", input, ...args, `file:${this.at(name)}`);
    return this.at(name);
  }

  /**
   * Encodes `input` once for each row, which is a name and then arguments, and gives the paths. One
   * ffmpeg writes them all, because it takes longer to start than to encode a short file.
   */
  encodeAll(input, rows) {
    // A row with an input of its own runs apart, since ffmpeg would offer that input to every output.
    const apart = rows.filter((row) => row.includes("-i"));
    for (const row of apart) this.encode(input, ...row);
    const outputs = rows.filter((row) => !apart.includes(row))
      .flatMap(([name, ...args]) => [...args, `file:${this.at(name)}`]);
    if (outputs.length > 0) ffmpeg("-i", input, ...outputs);
    return rows.map(([name]) => this.at(name));
  }

  get names() {
    return [...Deno.readDirSync(this.path)].map(({ name }) => name).sort();
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.path, { recursive: true });
  }
}

export const asset = (asset_ref) => ({ kind: "asset", asset_ref });
export const memory = (data) => ({ kind: "memory", data });

export function stream(data, size = 3001) {
  const chunks = Array.from(
    { length: Math.ceil(data.length / size) },
    (_, i) => data.subarray(i * size, (i + 1) * size),
  );
  return { kind: "stream", stream: ReadableStream.from(chunks) };
}

/** The running processes whose command line holds `text`. */
export function processesNaming(text) {
  const { stdout } = new Deno.Command("ps", { args: ["-A", "-ww", "-o", "args"] }).outputSync();
  return new TextDecoder().decode(stdout).split("\n").filter((line) => line.includes(text));
}

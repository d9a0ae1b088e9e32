import type { AudioBackend } from "../../api/backend.ts";
import { failure, toEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { PlaybackState } from "../../api/playback.ts";
import type { SoundFormat } from "../../api/sources.ts";
import { quote } from "../../support/text.ts";
import { between, checkOptions, oneOf } from "../options.ts";
import type { Endings } from "./endings.ts";
import { formatFor, type OutSettings } from "./formats.ts";
import { OutFile } from "./out_file.ts";

/** The options of `render_to_file`. */
export interface RenderOptions {
  /** The length of the file, up to a day. Default: until the last sound and its tail have ended. */
  duration_ms?: number | undefined;
  /** The bit depth of a WAV file, by default 32 (float), or of a FLAC file, by default 24. */
  bits?: 16 | 24 | 32 | undefined;
}

interface Renderer extends AudioBackend {
  readonly sample_rate: number;
  readonly channels: number;
  now_ms(): number;
  render(frames: number): Promise<Float32Array>;
  render_until_quiet(frames: number): Promise<Float32Array>;
}

const RULES = { duration_ms: between(1, 1000 * LIMITS.render_seconds), bits: oneOf(16, 24, 32) };
/** A pause is waited out in steps of this length, which is the most that a file can be too long by. */
const WAIT_FRAMES = 256;
const LABELS = { path: "path", sampleRate: "sample_rate", bits: "bits" };

function refusal(problem: string): Error {
  return failure("invalid_params", `render_to_file: ${problem}`);
}

async function checkRequest(
  { sample_rate: sampleRate, channels }: Renderer,
  path: string,
  options: RenderOptions,
): Promise<OutSettings> {
  checkOptions("render_to_file", options, RULES);
  if (typeof path !== "string") throw refusal(`path must be a string, but it is ${quote(path)}.`);
  const settings = formatFor({ path, sampleRate, channels }, options.bits, LABELS);
  if (typeof settings === "string") throw refusal(settings);
  const existing = await Deno.stat(path).catch(() => null);
  if (existing?.isFile === false) throw refusal(`${quote(path)} is not an ordinary file.`);
  return settings;
}

async function* blocksFor(backend: Renderer, ms: number): AsyncGenerator<Float32Array> {
  const { sample_rate } = backend;
  for (let left = Math.round(ms * sample_rate / 1000); left > 0; left -= sample_rate) {
    yield await backend.render(Math.min(left, sample_rate));
  }
}

async function statesOf(backend: Renderer): Promise<PlaybackState[]> {
  const ids = Object.keys(await backend.call("get_playback_levels"));
  const states = await Promise.all(ids.map((id) => backend.call("get_playback_state", id)));
  return states.filter((state) => state !== null);
}

async function* blocksUntilQuiet(
  backend: Renderer,
  endings: Endings,
): AsyncGenerator<Float32Array> {
  const { sample_rate, channels } = backend, began = performance.now();
  for (let first = true;; first = false) {
    const from = backend.now_ms(), block = await backend.render_until_quiet(sample_rate);
    const states = await statesOf(backend), quiet = block.length < sample_rate * channels;
    if (first && block.length === 0 && states.length === 0) {
      throw refusal("nothing is playing, and there is no duration_ms.");
    }
    yield block;
    if (quiet && states.length === 0) return;
    const cause = !endings.expectsChange(backend.now_ms()) &&
      endings.whyNever(states, performance.now() - began);
    if (cause) throw refusal(`the render would not end, since ${cause}. Give duration_ms.`);
    if (!quiet) continue;
    // All that is left is paused, so time must pass in silence until a resume or a stop is due.
    const passed = Math.round((backend.now_ms() - from) * sample_rate / 1000);
    yield new Float32Array(passed * channels - block.length);
    yield await backend.render(WAIT_FRAMES);
  }
}

/** Renders into a file, which appears whole or not at all. */
export async function renderToFile(
  backend: Renderer,
  endings: Endings,
  path: string,
  options: RenderOptions,
): Promise<SoundFormat> {
  const { sample_rate, channels } = backend;
  await using file = await OutFile.create(await checkRequest(backend, path, options))
    .catch((error) => Promise.reject(toEngineError(error, "invalid_params")));
  const { duration_ms } = options;
  const blocks = duration_ms ? blocksFor(backend, duration_ms) : blocksUntilQuiet(backend, endings);
  let samples = 0;
  try {
    for await (const block of blocks) {
      await file.write(block);
      samples += block.length;
    }
    await file.commit();
  } catch (error) {
    throw toEngineError(error);
  }
  return { duration_ms: 1000 * samples / channels / sample_rate, sample_rate, channels };
}

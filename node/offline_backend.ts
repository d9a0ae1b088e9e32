// This module takes the place of src/backends/offline_backend.ts on Node and Bun.
import { randomUUID } from "node:crypto";
import type { AudioBackend } from "../src/api/backend.ts";
import type { EngineTime } from "../src/api/playback.ts";
import type { SoundFormat } from "../src/api/sources.ts";
import { OFFLINE_BACKEND_RULES, RENDER_RULES } from "../src/backends/backend_rules.ts";
import type { RenderOptions } from "../src/backends/file/render_to_file.ts";
import type { OfflineBackendOptions } from "../src/backends/offline_backend.ts";
import { checkOptions } from "../src/backends/options.ts";
import { SPEAKERS } from "../src/dsp/speakers.ts";
import { fromBase64 } from "../src/remote/wire/base64.ts";
import { PART_BYTES } from "../src/remote/wire/protocol.ts";
import { ChildBackend } from "./child_backend.ts";

export class OfflineBackend extends ChildBackend implements AudioBackend {
  readonly sample_rate: number;
  readonly channels: number;
  /** The child's clock moves only in a render, so a reading after each one is exact. */
  #time: EngineTime = { now_ms: 0, lead_ms: 0 };

  constructor(options: OfflineBackendOptions = {}) {
    checkOptions("OfflineBackend", options, OFFLINE_BACKEND_RULES);
    super({ offline: true, options });
    this.sample_rate = options.sample_rate ?? 48000;
    this.channels = SPEAKERS[options.layout ?? "stereo"].length;
  }

  render(frames: number): Promise<Float32Array<ArrayBuffer>> {
    return this.#render(frames, false);
  }

  render_until_quiet(frames: number): Promise<Float32Array<ArrayBuffer>> {
    return this.#render(frames, true);
  }

  render_to_file(path: string, options: RenderOptions = {}): Promise<SoundFormat> {
    return this.#advance("sonal.render_to_file", { path, options });
  }

  now_ms(): number {
    return this.#time.now_ms;
  }

  lead_ms(): number {
    return this.#time.lead_ms;
  }

  async #advance<Result>(method: string, params: object): Promise<Result> {
    const result = await this.request<Result>(method, params);
    this.#time = await this.request("sonal.call", { method: "get_time" });
    return result;
  }

  async #render(frames: number, until_quiet: boolean): Promise<Float32Array<ArrayBuffer>> {
    checkOptions("render", { frames: frames ?? null }, RENDER_RULES);
    const reader = randomUUID();
    const length = await this.#advance<number>("sonal.render", { frames, until_quiet, reader });
    const samples = new Float32Array(length), bytes = new Uint8Array(samples.buffer);
    for (let at = 0; at <= bytes.length; at += PART_BYTES) {
      bytes.set(fromBase64(await this.request("sonal.download", { reader })), at);
    }
    return samples;
  }
}

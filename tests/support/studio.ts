import { LIMITS, OfflineBackend, SonicEngine } from "../../mod.ts";
import { asset, Folder } from "./files.ts";
import { join, RATE, tone } from "./signals.ts";

/** Seconds that make a sound cached, and streamed. */
export const LENGTHS = { cached: 3, streamed: LIMITS.cached_sound_seconds + 1 };

/** An offline engine, a folder for its fixtures, and a record of what it says. */
export class Studio {
  folder = new Folder();
  warnings = [];
  endings = [];

  constructor(options = {}) {
    this.backend = new OfflineBackend(options);
    this.engine = new SonicEngine(this.backend);
    this.engine.on("warning", ({ message }) => this.warnings.push(message));
    this.engine.on("playback_ended", (event) => this.endings.push(event));
  }

  source(samples, format = {}) {
    return asset(this.folder.wav(samples, format));
  }

  tone(hertz, seconds, { rate = RATE, ...rest } = {}) {
    return this.source(tone(hertz, Math.round(seconds * rate), { rate, ...rest }), { rate });
  }

  load(data, { rate = RATE, channels = 1 } = {}) {
    return this.engine.load({ kind: "samples", data, sample_rate: rate, channels });
  }

  render(seconds) {
    return this.backend.render(Math.round(seconds * this.backend.sample_rate));
  }

  /** Renders until everything has ended. */
  async rest() {
    const parts = [];
    do parts.push(await this.backend.render_until_quiet(200_000)); while (
      parts.at(-1).length > 0 && parts.length < 100
    );
    return join(...parts);
  }

  async playWhole(source, options = {}) {
    await this.engine.play(source, options);
    return this.rest();
  }

  state(id) {
    return this.engine.get_playback_state(id);
  }

  async [Symbol.asyncDispose]() {
    await this.engine.dispose();
    this.folder[Symbol.dispose]();
  }
}

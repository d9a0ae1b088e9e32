// This module takes the place of src/backends/openal_backend.ts on Node and Bun.
import type { AudioBackend, BackendEvent } from "../src/api/backend.ts";
import { OPENAL_BACKEND_RULES } from "../src/backends/backend_rules.ts";
import type { OpenALBackendOptions } from "../src/backends/openal_backend.ts";
import { checkOptions } from "../src/backends/options.ts";
import { fromBase64 } from "../src/remote/wire/base64.ts";
import { ChildBackend } from "./child_backend.ts";

type Tap = (stereo: Float32Array, sample_rate: number) => void;

export class OpenALBackend extends ChildBackend implements AudioBackend {
  readonly #taps = new Set<Tap>();
  #awaitingIdle = false;

  constructor(options: OpenALBackendOptions = {}) {
    checkOptions("OpenALBackend", options, OPENAL_BACKEND_RULES);
    super({ offline: false, options });
    this.sidecar.startClockAt(options.start_time_ms ?? 0);
  }

  now_ms(): number {
    return this.sidecar.now_ms();
  }

  lead_ms(): number {
    return this.sidecar.lead_ms();
  }

  tap(listener: Tap): () => void {
    const update = (): void => this.tell("sonal.tap", { on: this.#taps.size > 0 });
    this.#taps.add(listener);
    update();
    return () => void (this.#taps.delete(listener) && update());
  }

  protected override restarted(): void {
    if (this.#taps.size > 0) this.tell("sonal.tap", { on: true });
  }

  protected override receive(event: BackendEvent): void {
    if (event.event as string === "sonal.mix") {
      const { stereo, sample_rate } = Object(event.data);
      const samples = new Float32Array(fromBase64(stereo).buffer);
      return this.#taps.forEach((listener) => listener(samples, sample_rate));
    }
    if (event.event === "playback_ended") void this.#outlastTails();
    super.receive(event);
  }

  /** An unanswered request keeps the program alive, here until an echo or a reverb has died away. */
  async #outlastTails(): Promise<void> {
    if (this.#awaitingIdle || !this.sidecar.alive) return;
    this.#awaitingIdle = true;
    await this.request("sonal.idle").catch(() => {});
    this.#awaitingIdle = false;
  }
}

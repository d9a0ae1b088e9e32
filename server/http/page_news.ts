import type { DownloadProgress } from "../../src/api/speech.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { DownloadLog } from "../../src/sources/speech/download_log.ts";

/** Follows what the page shows, but a mixer's state does not hold. */
export class PageNews {
  /** How often the list of output devices has changed. */
  deviceChanges = 0;
  /** How far the download for speech has got, or null if there is none. */
  download: DownloadProgress | null = null;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** The engine logs a download only while nothing listens for it, so that is done here instead. */
  // deno-lint-ignore no-console
  readonly #log = new DownloadLog((line) => console.warn(`sonal: ${line}`));

  constructor(readonly engine: SonicEngine, readonly onChange: () => void) {}

  /** Begins to follow the engine, and returns a function that ends that. */
  follow(): () => void {
    const { engine } = this;
    const stops = [
      engine.on("devices_changed", () => {
        this.deviceChanges++;
        this.onChange();
      }),
      engine.on("download_progress", (progress) => {
        this.#log.note(progress);
        this.#setDownload(progress);
      }),
      engine.on("synthesis_started", () => this.#setDownload(null)),
      engine.on("synthesis_failed", () => this.#setDownload(null)),
    ];
    return () => {
      stops.forEach((stop) => stop());
      this.#setDownload(null);
    };
  }

  #setDownload(download: DownloadProgress | null): void {
    if (download === this.download) return;
    this.download = download;
    clearTimeout(this.#timer);
    // No event marks the end of a download that was stopped, or that no speech is waiting for.
    if (download) {
      this.#timer = setTimeout(() => this.#setDownload(null), LIMITS.network_timeout_ms);
    }
    this.onChange();
  }
}

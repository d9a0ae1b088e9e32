import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { describeDownload } from "../../src/sources/speech/download_log.ts";
import type { Call } from "./tool.ts";

const REPORT_EVERY_MS = 1000;

/** Reports the progress of a slow call, so that the client does not time out during a download. */
export class CallProgress implements Disposable {
  readonly #timer: ReturnType<typeof setInterval>;
  readonly #stopListening: () => void;

  constructor(
    engine: SonicEngine,
    { report }: Call,
    public status: () => string | Promise<string>,
  ) {
    this.#stopListening = engine.on(
      "download_progress",
      (progress) => this.status = () => describeDownload(progress),
    );
    this.#timer = setInterval(
      () => Promise.resolve(this.status()).then(report, () => {}),
      REPORT_EVERY_MS,
    );
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.#stopListening();
  }
}

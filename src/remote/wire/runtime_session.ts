import type { BackendEvent } from "../../api/backend.ts";
import { failure } from "../../api/error.ts";
import { OpenALBackend, type OpenALBackendOptions } from "../../backends/openal_backend.ts";
import { SonicEngine } from "../../engine/sonic_engine.ts";
import { DownloadLog } from "../../sources/speech/download_log.ts";
import { quote } from "../../support/text.ts";
import { Extension } from "./extension.ts";
import { Handles } from "./handles.ts";
import { Loader } from "./loader.ts";
import { type Method, protocolMethods } from "./methods.ts";

/** One client's engine, and the methods that reach it. */
export class RuntimeSession {
  readonly #loader = new Loader((event) => this.#speechEvent(event));
  readonly #downloads: DownloadLog;
  #engine!: SonicEngine;
  #methods!: Record<string, Method>;

  constructor(readonly send: (message: object) => void, log: (line: string) => void) {
    this.#downloads = new DownloadLog(log);
    this.#use(new OpenALBackend());
  }

  run(name: string, params: Record<string, unknown>): unknown {
    if (Object.hasOwn(this.#methods, name)) return this.#methods[name]!(params, name);
    throw failure("method_not_found", `There is no method ${quote(name)}.`);
  }

  async dispose(): Promise<void> {
    await Promise.all([this.#engine.dispose(), this.#loader.dispose()]);
  }

  #use(backend: OpenALBackend): void {
    const engine = this.#engine = new SonicEngine(backend);
    const handles = new Handles(
      engine,
      (handle, reason) => this.send({ event: "playback_ended", data: { handle, reason } }),
    );
    this.#methods = {
      ...protocolMethods(engine, handles, this.#loader),
      "sonal.attach": ({ options, now_ms }) =>
        this.#attach({ ...Object(options), start_time_ms: now_ms }),
    };
  }

  #attach(options: OpenALBackendOptions): void {
    const backend = new OpenALBackend(options);
    void this.#engine.dispose();
    this.#use(backend);
    // Empty listeners keep this engine from printing these events, since the client's engine now
    // gets them.
    for (const event of ["warning", "download_progress"] as const) this.#engine.on(event, () => {});
    Object.assign(this.#methods, new Extension(backend, this.send).methods);
  }

  #speechEvent({ event, data }: BackendEvent): void {
    if (event === "download_progress") return this.#downloads.note(data);
    const { playback_id: handle, ...rest } = data as { playback_id: string };
    this.send({ event, data: { handle, ...rest } });
  }
}

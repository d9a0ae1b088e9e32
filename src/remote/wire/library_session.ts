import type { AudioBackend } from "../../api/backend.ts";
import { failure } from "../../api/error.ts";
import type { RenderOptions } from "../../backends/file/render_to_file.ts";
import type { OfflineBackend } from "../../backends/offline_backend.ts";
import { OpenALBackend } from "../../backends/openal_backend.ts";
import { quote } from "../../support/text.ts";
import { VERSION } from "../../support/version.ts";
import { Extension } from "./extension.ts";
import { unpackBatch } from "./packed_batch.ts";
import { EXTENSION, type LibrarySetup, OFFLINE, PROTOCOL } from "./protocol.ts";

type Params = Record<string, unknown>;
type Methods = Record<string, (params: Params) => unknown>;
type Send = (message: object) => void;

/** Serves one backend of a program that runs on Node or Bun. `protocol.ts` lists the methods. */
export class LibrarySession {
  readonly #methods: Methods;
  #backend: AudioBackend | undefined;

  constructor({ offline, options }: LibrarySetup, send: Send) {
    this.#methods = {
      version: () => ({ name: "sonal", version: VERSION, protocol: PROTOCOL }),
      get_capabilities: () => ({ features: offline ? [EXTENSION, OFFLINE] : [EXTENSION] }),
      "sonal.chdir": ({ folder }) => Deno.chdir(String(folder)),
      "sonal.attach": async ({ now_ms }) => {
        if (offline) {
          const { OfflineBackend } = await import("../../backends/offline_backend.ts");
          const backend = new OfflineBackend(options), extension = this.#use(backend, send);
          Object.assign(this.#methods, offlineMethods(backend, extension));
        } else {
          const backend = new OpenALBackend({ ...options, start_time_ms: Number(now_ms) });
          this.#use(backend, send);
          Object.assign(this.#methods, deviceMethods(backend, send));
        }
      },
    };
  }

  run(name: string, params: Params): unknown {
    if (Object.hasOwn(this.#methods, name)) return this.#methods[name]!(params);
    throw failure("method_not_found", `There is no method ${quote(name)}.`);
  }

  async dispose(): Promise<void> {
    await this.#backend?.dispose();
  }

  #use(backend: AudioBackend, send: Send): Extension {
    const extension = new Extension(this.#backend = backend, send, { runsModules: true });
    Object.assign(this.#methods, extension.methods);
    this.#methods["sonal.post"] = (params) => extension.post(unpackBatch(Object(params)));
    return extension;
  }
}

function deviceMethods(backend: OpenALBackend, send: Send): Methods {
  let untap: (() => void) | undefined;
  function forward({ buffer, byteOffset, byteLength }: Float32Array, sample_rate: number): void {
    const stereo = new Uint8Array(buffer, byteOffset, byteLength).toBase64();
    send({ event: "sonal.mix", data: { stereo, sample_rate } });
  }
  return {
    "sonal.tap": ({ on }) => {
      untap?.();
      untap = on ? backend.tap(forward) : undefined;
    },
    "sonal.idle": () => backend.idle(),
  };
}

function offlineMethods(backend: OfflineBackend, extension: Extension): Methods {
  return {
    "sonal.render": async ({ frames, until_quiet, reader }) => {
      const samples = await backend[until_quiet ? "render_until_quiet" : "render"](Number(frames));
      extension.offer(reader, samples);
      return samples.length;
    },
    "sonal.render_to_file": ({ path, options }) =>
      backend.render_to_file(path as string, options as RenderOptions),
  };
}

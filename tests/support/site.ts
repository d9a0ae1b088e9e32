import { NullBackend, SonicEngine } from "../../mod.ts";
import { createApp } from "../../server/http/mod.ts";
import { Catalog, Mixer, PresetStore } from "../../src/ambient/mod.ts";
import { assert } from "./assert.ts";
import { Folder } from "./files.ts";

/** The app with no socket and, by default, no sound. */
export function site({ backend = new NullBackend(), ...options } = {}) {
  const folder = new Folder();
  const engine = new SonicEngine(backend);
  const catalog = new Catalog({
    overridesFolder: folder.at("wavs"),
    customFolder: folder.at("custom"),
  });
  const mixer = new Mixer(engine, { catalog, presets: new PresetStore(folder.at("data")) });
  const closing = new AbortController();
  const app = createApp({ mixer, signal: closing.signal, ...options });
  const raw = (line, body, headers, hostname = "127.0.0.1") => {
    const [method, path] = line.split(" ");
    const sent =
      typeof body === "string" || body instanceof Uint8Array || body instanceof ReadableStream
        ? body
        : JSON.stringify(body);
    return app.request(path.startsWith("/") ? path : `/api/${path}`, {
      method,
      body: sent,
      headers,
    }, { remoteAddr: { hostname } });
  };
  const ask = async (...args) => {
    const response = await raw(...args);
    return [response.status, await response.json()];
  };
  const status = async (...args) => {
    const [status, body] = await ask(...args);
    if (status !== 200) assert.equal(typeof body.error, "string");
    return status;
  };
  const dispose = async () => {
    closing.abort();
    await mixer.cancelTimer();
    await engine.dispose();
    folder[Symbol.dispose]();
  };
  return { app, folder, mixer, raw, ask, status, [Symbol.asyncDispose]: dispose };
}

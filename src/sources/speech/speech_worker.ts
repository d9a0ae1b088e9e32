import { join } from "node:path";
import { optionalVariable } from "../../support/environment.ts";
import { returnFreedMemory } from "../../../ffi/process/free_memory.ts";
import { setThreadPriority } from "../../../ffi/process/priority.ts";
import { ENGINE_ERRORS, messageOf, toEngineError } from "../../api/error.ts";
import { quote } from "../../support/text.ts";
import { Channel } from "../../support/threads/channel.ts";
import { starter } from "../../support/threads/worker_entry.ts";
import { download } from "./model/download.ts";
import { findModel, type ModelFolder, modelMissing, REPOSITORY, WEIGHTS } from "./model/files.ts";
import { Kokoro } from "./model/kokoro.ts";
import { importPackages, type SpeechPackages } from "./model/packages.ts";
import { usePrivateBinding } from "./model/private_binding.ts";
import type { SpeechParentApi, SpeechWorkerApi } from "./speech_protocol.ts";

const WEIGHTS_BYTES = 325_532_232;
const PROGRESS_EVERY_MS = 200;
/**
 * Packages that are on the disk load sooner than this, so a longer wait is reported as a download.
 */
const PACKAGES_ARE_LATE_MS = 3000;
/**
 * Progress is not reported for files smaller than this, which arrive before anyone could read about
 * them.
 */
const REPORTED_BYTES = 1 << 20;

let kokoro: Promise<Kokoro> | undefined;
let lastPiece: Promise<unknown> | undefined;

// The console is silenced, because the packages may print and stdout may be carrying a protocol.
for (const method of ["log", "info", "table", "warn", "error"]) {
  Reflect.set(globalThis.console, method, () => {});
}
// The threads that run the model inherit this priority, so the audio thread always goes first.
setThreadPriority("lowered");
usePrivateBinding();

async function fetchModel(folder: ModelFolder, timeoutMs: number): Promise<void> {
  if (folder.isUsers) throw modelMissing(folder);
  const hub = (optionalVariable("HF_ENDPOINT") ?? "https://huggingface.co").replace(/\/$/, "");
  let due = 0;
  const onProgress = (received_bytes: number, total_bytes: number | null): void => {
    if ((total_bytes ?? received_bytes) < REPORTED_BYTES) return;
    if (performance.now() < due && received_bytes !== total_bytes) return;
    due = performance.now() + PROGRESS_EVERY_MS;
    channel.notify("progress", { what: "model", received_bytes, total_bytes });
  };
  try {
    for (const name of folder.missing) {
      // The download is announced only once the small files have arrived, so that it is not
      // announced on a machine that is offline.
      if (name === WEIGHTS.fp32) {
        channel.notify("progress", {
          what: "model",
          received_bytes: 0,
          total_bytes: WEIGHTS_BYTES,
        });
      }
      const url = `${hub}/${REPOSITORY}/resolve/main/${name}`;
      await download(url, join(folder.path, name), { timeoutMs, onProgress });
    }
  } catch (error) {
    if (toEngineError(error).sonic.code === "permission_denied") throw error;
    throw modelMissing(folder, messageOf(error));
  }
}

async function fetchPackages(): Promise<SpeechPackages> {
  const timer = setTimeout(
    () => channel.notify("progress", { what: "packages", received_bytes: 0, total_bytes: null }),
    PACKAGES_ARE_LATE_MS,
  );
  try {
    return await importPackages();
  } catch (error) {
    throw toEngineError(
      error,
      messageOf(error).includes("--allow-") ? "permission_denied" : "synthesis_not_configured",
      "Could not load the speech packages, which Deno downloads from npm on first use",
    );
  } finally {
    clearTimeout(timer);
  }
}

const api: SpeechWorkerApi = {
  async load(networkTimeoutMs) {
    const folder = await findModel();
    if (folder.missing.length > 0) await fetchModel(folder, networkTimeoutMs);
    const packages = await fetchPackages();
    const began = performance.now();
    try {
      await (kokoro = Kokoro.load(packages, folder));
    } catch (error) {
      const remedy = folder.isUsers ? "" : " (delete that folder to have it downloaded again)";
      const action = `Could not load the speech model in ${quote(folder.path)}${remedy}`;
      throw toEngineError(error, "synthesis_model_load_failed", action);
    }
    return Math.round(performance.now() - began);
  },
  speak: (text, voice, speed) =>
    lastPiece = kokoro!.then(async (loaded) => ({
      samples: await loaded.speak(text, voice, speed),
      work: loaded.work,
    })).catch((error) => {
      throw toEngineError(error, "synthesis_inference_failed", "The speech model failed");
    }),
  async unload() {
    await lastPiece?.catch(() => {});
    await (await kokoro)?.release();
    returnFreedMemory();
  },
};

const channel = new Channel<SpeechParentApi>(await starter, api, ENGINE_ERRORS);

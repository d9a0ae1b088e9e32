import { OpenALBackend } from "../src/backends/openal_backend.ts";
import { SonicEngineError } from "../src/errors.ts";
import type { SonicEngine } from "../src/engine/sonic_engine.ts";
import { noDevice } from "../src/runtime/output/device_ids.ts";
import { chooseDevice } from "./choose_device.ts";
import { Interruption } from "./interruption.ts";
import { printMessage } from "./print.ts";

/**
 * Runs a job with an engine on a real device, and gives its exit status. A signal ends it with a
 * fade. The job gets a promise of the engine, so that it can load while the audio thread starts.
 */
export async function onDevice(
  device: string | undefined,
  job: (engine: Promise<SonicEngine>) => Promise<number>,
): Promise<number> {
  using interruption = new Interruption();
  const backend = new OpenALBackend();
  const engine = Promise.all([
    backend.call("get_devices"),
    import("../src/engine/sonic_engine.ts"),
  ]).then(async ([devices, { SonicEngine }]) => {
    const engine = new SonicEngine(backend);
    if (device !== undefined) await engine.set_output_device(chooseDevice(devices, device));
    return engine;
  });
  engine.catch(() => {});
  try {
    return await Promise.race([job(engine), interruption.status]);
  } catch (error) {
    if (!(error instanceof SonicEngineError) || error.message !== noDevice().message) throw error;
    printMessage(`${error.message} To render to a file instead, add --out FILE.wav`);
    return 1;
  } finally {
    await backend.dispose();
  }
}

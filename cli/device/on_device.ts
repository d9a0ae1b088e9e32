import { exitWithoutDestructors } from "../../ffi/process/abrupt_exit.ts";
import { startUpAsync } from "../../ffi/openal/helpers.ts";
import { SonicEngineError } from "../../src/api/error.ts";
import { OpenALBackend, type OpenALBackendOptions } from "../../src/backends/openal_backend.ts";
import { noDevice } from "../../src/devices/device_ids.ts";
import { chooseDevice } from "./choose_device.ts";
import { Interruption } from "../terminal/interruption.ts";
import { printMessage } from "../terminal/print.ts";

const MAX_START_UP_MS = 1000;
/** A frozen sound server or disk holds up the exit for no longer than this. */
const MAX_ENDING_MS = 3000;

const after = (ms: number): Promise<true> =>
  new Promise((resolve) => setTimeout(resolve, ms, true));

/**
 * Runs a job with a backend on a real device, and returns its exit status. A signal ends the job
 * with a fade. With `sameThread`, the sound is mixed on this thread. The job gets a promise of the
 * backend, so that it can load its own code while the audio thread starts. What it gives to `atEnd`
 * runs however the job ends, while the backend is still there.
 */
export async function onDevice(
  { device, sameThread, ...options }: OpenALBackendOptions & {
    device: string | undefined;
    sameThread?: boolean;
  },
  job: (
    backend: Promise<OpenALBackend>,
    atEnd: (last: () => Promise<void>) => void,
  ) => Promise<number>,
): Promise<number> {
  const backend = new OpenALBackend(options);
  const { promise: startUp, resolve: startUpWith } = Promise.withResolvers<void>();
  // OpenAL starts up while the audio code loads. An error is ignored, as the audio code will meet
  // it again.
  const startOpenAL = (): void => startUpWith(startUpAsync().catch(() => {}));
  if (sameThread) {
    const loading = import("../../src/backends/same_thread.ts");
    backend.configure();
    startOpenAL();
    backend.host = (await loading).sameThread;
  }
  const devices = backend.call("get_devices");
  devices.catch(() => {});
  if (!sameThread) startOpenAL();
  const ready = device === undefined
    ? Promise.resolve(backend)
    : devices.then((devices) => backend.call("set_output_device", chooseDevice(devices, device)))
      .then(() => backend);
  ready.catch(() => {});
  using interruption = new Interruption();
  let ending: (() => Promise<void>) | undefined;
  try {
    return await Promise.race([job(ready, (last) => ending = last), interruption.status]);
  } catch (error) {
    if (!(error instanceof SonicEngineError) || error.message !== noDevice().message) throw error;
    printMessage(`${error.message} To render to a file instead, add --out FILE.wav`);
    return 1;
  } finally {
    if (ending) await Promise.race([ending().catch(() => {}), after(MAX_ENDING_MS)]);
    await backend.dispose();
    // OpenAL's start-up never ends while the sound server is frozen, and an ordinary exit during it
    // would crash.
    const isStuck = await Promise.race([startUp, after(MAX_START_UP_MS)]);
    if (isStuck) exitWithoutDestructors();
  }
}

import { captureNamesAsync } from "../../ffi/openal/capture.ts";
import { deviceNamesAsync } from "../../ffi/openal/helpers.ts";
import { withPinnedStreams } from "../../ffi/pipewire/streams.ts";
import { JobQueue } from "../support/job_queue.ts";
import { failure } from "../api/error.ts";
import { matchDevice, monitorOf, noMonitor, noSuchDevice } from "./device_ids.ts";
import { type KnownDevice, knownDevices, withLock } from "./device_list.ts";
import { Recorder, type RecorderSetup } from "./recorder.ts";
import { FROZEN, SoundServer } from "./sound_server.ts";

/** Lists and opens the system's sound inputs. */
export class Inputs {
  readonly #server: SoundServer;
  /**
   * Listings are queued, because each closes the connection to the sound server when it is done.
   */
  readonly #jobs = new JobQueue();

  constructor(readonly lock: Int32Array) {
    this.#server = new SoundServer(lock);
  }

  list(): Promise<KnownDevice[]> {
    const server = this.#server;
    return this.#jobs.run(async () => {
      await server.probe().finally(() => server.rest());
      if (server.frozen) throw failure("device_unavailable", FROZEN);
      let names = (await server.follow()).usable
        ? await withLock(this.lock, captureNamesAsync)
        : [];
      if (names.length === 0 && await server.retry()) {
        names = await withLock(this.lock, captureNamesAsync);
      }
      return knownDevices(names);
    });
  }

  /**
   * Opens the input with the id or name `wanted`. If that names an output, opens the output's
   * monitor.
   */
  async open(wanted: string, setup: RecorderSetup): Promise<Recorder> {
    const inputs = await this.list();
    if (inputs.length === 0) throw failure("device_unavailable", "No sound input was found.");
    const input = matchDevice(inputs, wanted) ?? await this.#monitor(wanted, inputs);
    // A listing that fails does not show that the input has gone.
    const isListed = (): Promise<boolean> =>
      this.list().then((now) => matchDevice(now, input.device_id) !== undefined, () => true);
    return await withLock(
      this.lock,
      () => withPinnedStreams(() => Recorder.start(input, setup, isListed)),
    );
  }

  async #monitor(wanted: string, inputs: KnownDevice[]): Promise<KnownDevice> {
    const names = await withLock(this.lock, deviceNamesAsync);
    const output = matchDevice(knownDevices(names), wanted);
    const monitor = output && monitorOf(output, inputs);
    if (monitor) return monitor;
    if (output) throw noMonitor(output, inputs);
    throw noSuchDevice("input", wanted, inputs);
  }
}

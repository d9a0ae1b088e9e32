import { Device } from "../../ffi/openal/device.ts";
import { deviceNamesAsync } from "../../ffi/openal/helpers.ts";
import type { DeviceInfo } from "../api/playback.ts";
import { describeDevice } from "./device_ids.ts";

/** A device, and the name that opens it. */
export interface KnownDevice extends DeviceInfo {
  openName: string;
}

/** Stands in for a device when there is none, so that the mix can still be streamed. */
export const STREAM_ONLY: KnownDevice = {
  device_id: "stream-only",
  name: "No speakers (stream only)",
  is_default: true,
  openName: "",
};
export const SNAPCAST: KnownDevice = {
  device_id: "snapcast",
  name: "Snapcast",
  is_default: false,
  openName: "",
};

/** These back ends list a default whether or not there is a sound card behind it. */
const PLACEHOLDER = /^(ALSA|OSS|PortAudio|SndIO|JACK) Default$/;
const MAX_WAIT_MS = 1000;

/** Describes the devices in one of OpenAL's lists, which names the default first. */
export function knownDevices(names: string[]): KnownDevice[] {
  return names.map((openName, index) => ({ ...describeDevice(openName, index === 0), openName }));
}

/** Whether the output of that name, or else the default one, opens. It is closed again at once. */
export function canOpen(name?: string): Promise<boolean> {
  return Device.openAsync(name).then((device) => (device.dispose(), true), () => false);
}

/** Takes turns with the audio threads of other engines, which share OpenAL's one list. */
export async function withLock<Result>(
  lock: Int32Array,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  // A thread that died in its turn must not stop the others for good.
  for (const began = performance.now(); Atomics.exchange(lock, 0, 1) === 1;) {
    if (performance.now() - began > MAX_WAIT_MS) break;
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  try {
    return await work();
  } finally {
    Atomics.store(lock, 0, 0);
  }
}

/** The system's outputs, as last seen. */
export class DeviceList {
  devices: KnownDevice[] = [];
  /** When the last listing ended, by `performance.now`. */
  listedAt = -Infinity;
  #seen: string | null = null;
  /** Whether a placeholder has proved real. It is not tried again, as it may now be in use. */
  #placeholderOpens = false;

  constructor(
    readonly lock: Int32Array,
    readonly onChange: (devices: DeviceInfo[]) => void,
    readonly extras: { streamOnly: boolean; snapcast?: string },
  ) {}

  get info(): DeviceInfo[] {
    return this.devices.map(({ device_id, name, is_default }) => ({ device_id, name, is_default }));
  }

  /** Whether it holds any device that can be heard here. */
  get hasReal(): boolean {
    return this.devices.some(({ openName }) => openName !== "");
  }

  /** With a sound server that is frozen or has gone, OpenAL is not asked, and there are none. */
  async refresh(answering: boolean): Promise<void> {
    let names = answering ? await withLock(this.lock, deviceNamesAsync) : [];
    if (names.length === 1 && PLACEHOLDER.test(names[0]!) && !this.#placeholderOpens) {
      this.#placeholderOpens = await canOpen();
      if (!this.#placeholderOpens) names = [];
    }
    this.devices = knownDevices(names);
    if (this.extras.streamOnly && names.length === 0) this.devices.push(STREAM_ONLY);
    if (this.extras.snapcast) this.devices.push(SNAPCAST);
    const seen = JSON.stringify([names[0], names.toSorted()]);
    if (this.#seen !== null && seen !== this.#seen) this.onChange(this.info);
    this.#seen = seen;
    this.listedAt = performance.now();
  }
}

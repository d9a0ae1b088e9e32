import { Device } from "../../ffi/openal/device.ts";
import { deviceNamesAsync } from "../../ffi/openal/helpers.ts";
import type { DeviceInfo } from "../api/playback.ts";
import { describeDevice } from "./device_ids.ts";

/** A device, with the full name by which OpenAL opens it. */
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

/**
 * Matches the default device that these OpenAL backends list whether or not a sound card exists.
 */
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

/** Runs `work` while holding the device list lock, which the audio threads of all engines share. */
export async function withLock<Result>(
  lock: Int32Array,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  // The wait is limited, so that a thread that died while holding the lock cannot block the others
  // for good.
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

/** The system's outputs, as of the last listing. */
export class DeviceList {
  devices: KnownDevice[] = [];
  /** When the last listing ended, by `performance.now`. */
  listedAt = -Infinity;
  #seen: string | null = null;
  /**
   * Whether a placeholder device has been opened successfully. It is not tried again, as it may now
   * be in use.
   */
  #placeholderOpens = false;

  constructor(
    readonly lock: Int32Array,
    readonly onChange: (devices: DeviceInfo[]) => void,
    readonly extras: { streamOnly: boolean; snapcast?: string },
  ) {}

  get info(): DeviceInfo[] {
    return this.devices.map(({ device_id, name, is_default }) => ({ device_id, name, is_default }));
  }

  /**
   * Whether the list holds a real sound device, and not only Snapcast or the stream-only stand-in.
   */
  get hasReal(): boolean {
    return this.devices.some(({ openName }) => openName !== "");
  }

  /**
   * Lists the devices again. Unless the sound server is `answering`, OpenAL is not asked and no
   * real device is listed.
   */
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

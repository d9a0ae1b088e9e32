import { failure } from "../../src/api/error.ts";
import type { DeviceInfo } from "../../src/api/playback.ts";
import { matchDevice, noDevice } from "../../src/devices/device_ids.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";

export function fold(text: string): string {
  return text.normalize().toLowerCase();
}

/** Finds the id of the device that `--device` means: an id, a name, or a part of only one name. */
export function chooseDevice(
  devices: DeviceInfo[],
  wanted: string,
  kind = "output device",
): string {
  if (wanted === "default") return wanted;
  if (devices.length === 0) throw noDevice();
  const exact = matchDevice(devices, wanted) ??
    devices.find(({ name }) => fold(name) === fold(wanted));
  const matches = exact ? [exact] : devices.filter(({ name }) => fold(name).includes(fold(wanted)));
  const names = (list: DeviceInfo[]): string => list.map(({ name }) => quote(name)).join(", ");
  if (matches.length === 1) return matches[0]!.device_id;
  if (matches.length > 1) {
    throw new UsageError(`--device ${quote(wanted)} fits more than one device: ${names(matches)}.`);
  }
  throw failure(
    "device_unavailable",
    `No ${kind} matches ${quote(wanted)}. Those present: ${names(devices)}.`,
  );
}

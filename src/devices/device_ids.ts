import { failure, type SonicEngineError } from "../api/error.ts";
import type { DeviceInfo } from "../api/playback.ts";
import { quote } from "../support/text.ts";

/** The name of the output that PulseAudio and PipeWire offer when they have no real device. */
export const DUMMY_DEVICE = "Dummy Output";

/** On Windows, OpenAL puts this prefix before every device's name. */
const NAME_PREFIX = /^OpenAL Soft on /;

/** 32-bit FNV-1a. */
function hash(text: string): number {
  return new TextEncoder().encode(text).reduce(
    (sum, byte) => Math.imul(sum ^ byte, 0x0100_0193),
    0x811c_9dc5,
  ) >>> 0;
}

/** Describes the device that OpenAL calls `fullName`. The id depends on nothing but the name. */
export function describeDevice(fullName: string, is_default: boolean): DeviceInfo {
  const name = fullName.replace(NAME_PREFIX, "");
  const words = name.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").match(/[a-z\d]+/g) ??
    ["device"];
  const suffix = hash(name).toString(16).padStart(8, "0").slice(0, 6);
  return {
    device_id: `${words.join("-").slice(0, 40).replace(/-$/, "")}-${suffix}`,
    name,
    is_default,
  };
}

export function noDevice(): SonicEngineError {
  return failure("device_unavailable", "No sound output device was found.");
}

/** The device with that id or exact name, or the default for `"default"`. */
export function matchDevice<Device extends DeviceInfo>(
  devices: readonly Device[],
  wanted: string,
): Device | undefined {
  if (wanted === "default") return devices.find((device) => device.is_default);
  return devices.find((device) => device.device_id === wanted) ??
    devices.find((device) => device.name === wanted);
}

/** Like {@linkcode matchDevice}, but throws if there is none. */
export function findDevice<Device extends DeviceInfo>(
  devices: readonly Device[],
  wanted: string,
): Device {
  const device = matchDevice(devices, wanted);
  if (device) return device;
  throw wanted === "default" ? noDevice() : noSuchDevice("output device", wanted, devices);
}

export function noSuchDevice(
  kind: string,
  wanted: string,
  devices: readonly DeviceInfo[],
): SonicEngineError {
  const others = devices.map(({ device_id }) => device_id).join(", ") || "none";
  return failure(
    "device_unavailable",
    `There is no ${kind} ${quote(wanted)}. Those present: ${others}.`,
  );
}

/** The input that records what an output plays. A sound server names it "Monitor of" the output. */
export function monitorOf<Device extends DeviceInfo>(
  output: DeviceInfo,
  inputs: readonly Device[],
): Device | undefined {
  return inputs.find(({ name }) => name === `Monitor of ${output.name}`);
}

export function noMonitor(output: DeviceInfo, inputs: readonly DeviceInfo[]): SonicEngineError {
  const others = inputs.map(({ device_id }) => device_id).join(", ");
  return failure(
    "device_unavailable",
    `${quote(output.name)} is an output, and recording an output works only on Linux, with ` +
      `PulseAudio or PipeWire. The inputs are: ${others}.`,
  );
}

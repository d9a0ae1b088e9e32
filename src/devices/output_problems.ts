import { quote } from "../support/text.ts";
import { DUMMY_DEVICE } from "./device_ids.ts";
import { STREAM_ONLY } from "./device_list.ts";
import type { DeviceOutput } from "./device_output.ts";
import { FROZEN } from "./sound_server.ts";

const WAITS = "Playback waits, and carries on when there is one again.";

function problemOf({ sink, stalledOn, pinned, wanted, hadDevice }: DeviceOutput): string | null {
  if (stalledOn !== null) {
    return `The sound server or the device ${quote(stalledOn)} has stopped taking sound. ` +
      "Sonal keeps trying.";
  }
  if (!sink) {
    return pinned && wanted !== "default"
      ? `The output device ${quote(wanted)} has gone. ${WAITS}`
      : `No output device is left. ${WAITS}`;
  }
  if (sink.info === STREAM_ONLY && hadDevice) {
    return "No output device is left. The mix goes only to the stream until there is one again.";
  }
  if (sink.info.name === DUMMY_DEVICE) {
    return `Playing on "${DUMMY_DEVICE}": the sound server has no real device, so nothing will be heard.`;
  }
  return sink.problem ?? null;
}

/**
 * The reasons why sound is not being heard. They are derived from the current state, so each
 * disappears with its cause.
 */
export function outputProblems(outputs: Iterable<DeviceOutput>, frozen: boolean): string[] {
  if (frozen) return [`${FROZEN} Sonal keeps trying.`];
  return [...outputs].flatMap((output) => (output.watchesDevices && problemOf(output)) || []);
}

import type { SonicError } from "../errors.ts";
import type { DeviceInfo, EndReason } from "./playback.ts";

/** What an engine reports, by the event's name. */
export interface EngineEvents {
  /** A playback's last sample has been heard. Fires once for each. */
  playback_ended: { playback_id: string; reason: EndReason; error?: SonicError };
  /** A device came or went, or the default changed. */
  devices_changed: { devices: DeviceInfo[] };
  /** There was a gap: one playback ran out of data, or (with a null id) the mixer was late. */
  underrun: { playback_id: string | null };
  /** Something that the user should know, such as a damaged file. Printed if nobody listens. */
  warning: { playback_id: string | null; message: string };
}

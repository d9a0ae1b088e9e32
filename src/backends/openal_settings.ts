import { configureOpenAL } from "../../ffi/openal/configure.ts";
import { reserveStreamProperties } from "../../ffi/pipewire/streams.ts";
import type { Layout } from "../api/space.ts";
import { type Latency, LATENCY_PROFILES } from "../devices/latency.ts";

let period: number | undefined;
let surround = false;

/**
 * Applies the settings that OpenAL reads once for each process. Returns whether a device may have a
 * layout other than stereo.
 */
export function settleOpenAL(latency: Latency, layout: Layout): boolean {
  period ??= LATENCY_PROFILES[latency].period;
  surround ||= layout !== "stereo";
  reserveStreamProperties();
  configureOpenAL([
    "[general]",
    // With stereo forced, the sound server fits the stream to the speakers, as it does for any
    // other program.
    surround ? "" : "channels = stereo",
    `period_size = ${period}`,
    // This is the driver order of current OpenAL versions; the trailing comma allows the rest. 1.19
    // would load JACK first.
    "drivers = pipewire,pulse,",
    "[pulse]",
    // Otherwise PulseAudio silently moves a stream whose device is unplugged, even a pinned stream.
    "allow-moves = false",
  ].join("\n"));
  return surround;
}

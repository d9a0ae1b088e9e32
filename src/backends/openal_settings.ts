import { configureOpenAL } from "../../ffi/openal/configure.ts";
import { reserveStreamProperties } from "../../ffi/pipewire/streams.ts";
import type { Layout } from "../api/space.ts";
import { type Latency, LATENCY_PROFILES } from "../devices/latency.ts";

let period: number | undefined;
let surround = false;

/** Sets what OpenAL reads once for each process. Says whether a device may now be other than stereo. */
export function settleOpenAL(latency: Latency, layout: Layout): boolean {
  period ??= LATENCY_PROFILES[latency].period;
  surround ||= layout !== "stereo";
  reserveStreamProperties();
  configureOpenAL([
    "[general]",
    // A stereo stream is then fitted to the speakers by the sound server, as any other program's is.
    surround ? "" : "channels = stereo",
    `period_size = ${period}`,
    // The order of current versions, with the rest after the comma. 1.19 would load JACK first.
    "drivers = pipewire,pulse,",
    "[pulse]",
    // Else a stream whose device is unplugged is moved to another, unseen, even a pinned one.
    "allow-moves = false",
  ].join("\n"));
  return surround;
}

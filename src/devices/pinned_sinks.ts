import { withPinnedStreams } from "../../ffi/pipewire/streams.ts";
import { mayUsePipeWire } from "../../ffi/pipewire/server_sockets.ts";
import { DeviceSink, type Sink } from "./sink.ts";

/**
 * Opens a sink whose sound must never be moved to another device. The caller must hold the device
 * list lock.
 */
export async function openPinned(open: () => Promise<DeviceSink>): Promise<DeviceSink> {
  const sink = await withPinnedStreams(open);
  if (mayUsePipeWire()) {
    // OpenAL never returns from resuming a stream that PipeWire destroyed while it was paused.
    sink.device.keptRunning = true;
    sink.device.resume();
  }
  return sink;
}

export function isPinnedOnPipeWire(sink: Sink | null): boolean {
  return sink instanceof DeviceSink && sink.device.keptRunning;
}

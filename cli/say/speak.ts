import { SonicEngineError } from "../../src/api/error.ts";
import { noDevice } from "../../src/devices/device_ids.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { describeDownload } from "../../src/sources/speech/download_log.ts";
import { decodeTextStream } from "../../src/support/text_file.ts";
import { onDevice } from "../device/on_device.ts";
import { refuseToOverwrite } from "../out/overwrite.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import { toFile } from "../out/to_file.ts";
import { isInteractive, Screen } from "../terminal/screen.ts";
import { progressBar } from "../terminal/style.ts";

export interface SayRequest {
  /** The text to speak, or null to read standard input. */
  text: string | null;
  voice?: string | undefined;
  speed?: number | undefined;
  pronunciations?: Record<string, string> | undefined;
  volume?: number | undefined;
  device?: string | undefined;
  out: OutSettings | null;
}

async function start(
  engine: SonicEngine,
  { text, voice, speed, pronunciations, volume }: SayRequest,
): Promise<string> {
  using screen = isInteractive() ? new Screen() : null;
  if (screen) {
    engine.on("download_progress", (progress) => {
      const { received_bytes: received, total_bytes: total } = progress;
      screen.draw([
        describeDownload(progress),
        ...total ? [progressBar(received / total, 40)] : [],
      ]);
    });
  }
  // This listener keeps the engine from printing a failure, which `finish` reports.
  engine.on("playback_ended", () => {});
  const words = text === null ? { stream: decodeTextStream(Deno.stdin.readable) } : { text };
  return await engine.play({ kind: "synthesis", voice, speed, pronunciations, ...words }, {
    initial_volume: volume,
  });
}

async function finish(engine: SonicEngine, id: string): Promise<number> {
  await engine.ended(id);
  const { error } = await engine.get_playback_state(id);
  if (error) throw new SonicEngineError(error);
  return 0;
}

/** Speaks on a device or into a file, and gives the exit status. */
export async function speak(request: SayRequest): Promise<number> {
  if (!request.out) {
    return await onDevice({ device: request.device }, async (backend) => {
      const engine = new SonicEngine(await backend);
      // A missing device is reported now, rather than after the model's long download.
      if ((await engine.get_devices()).length === 0) throw noDevice();
      return await finish(engine, await start(engine, request));
    });
  }
  await refuseToOverwrite(request.out.path, [], request.text === null);
  return await toFile(request.out, async (rendering) => {
    const id = await start(rendering.engine, request);
    while (await rendering.step()) rendering.progress.update(rendering.ms, null);
    return await finish(rendering.engine, id);
  });
}

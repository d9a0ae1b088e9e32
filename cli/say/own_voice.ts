import { noDevice } from "../../src/devices/device_ids.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { onDevice } from "../device/on_device.ts";
import { takeTurn } from "../session/speech_turn.ts";
import { speakOn } from "../session/engine_voice.ts";
import type { Voice } from "../session/voice.ts";

/** A wait for another program's speech is explained once it has lasted this long. */
const EXPLAIN_AFTER_MS = 10_000;

/** Runs a job with a voice on an engine of this process, which takes turns with the user's others. */
export function withOwnVoice(
  device: string | undefined,
  warn: (message: string) => void,
  job: (voice: Voice) => Promise<number>,
): Promise<number> {
  return onDevice({ device }, async (backend) => {
    const engine = new SonicEngine(await backend);
    // A missing device is reported now, rather than after the model's long download.
    if ((await engine.get_devices()).length === 0) throw noDevice();
    // This listener keeps the engine from printing a failure, which the voice throws.
    engine.on("playback_ended", () => {});
    engine.on("warning", ({ playback_id, message }) => void (playback_id || warn(message)));
    return await job({
      async speak(speech) {
        const timer = setTimeout(warn, EXPLAIN_AFTER_MS, "Waiting for other speech to end.");
        const preload = (): void => void engine.preload_model().catch(() => {});
        using _ = await takeTurn(speech.signal, preload).finally(() => clearTimeout(timer));
        return await speakOn(engine, speech);
      },
    });
  });
}

import { Buffer } from "node:buffer";
import { join } from "node:path";
import type { Ear } from "./program.ts";
import { RATE } from "./tone.ts";

/** Listens through OpenAL Soft's `wave` device, which needs no sound card on any system. */
export function waveEar(folder: string): Ear {
  return async (job) => {
    const [recording, settings] = [join(folder, "heard.wav"), join(folder, "alsoft.conf")];
    Deno.writeFileSync(recording, new Uint8Array());
    Deno.writeTextFileSync(
      settings,
      `[general]\nfrequency = ${RATE}\nchannels = stereo\nsample-type = float32\n` +
        `[wave]\nfile = ${recording.replaceAll("\\", "/")}\n`,
    );
    await job({ ALSOFT_DRIVERS: "wave", ALSOFT_CONF: settings });
    const bytes = Deno.readFileSync(recording);
    const chunk = Buffer.from(bytes.buffer).indexOf("data");
    const samples = bytes.slice(chunk < 0 ? bytes.length : chunk + 8);
    return new Float32Array(samples.buffer, 0, samples.length >> 2);
  };
}

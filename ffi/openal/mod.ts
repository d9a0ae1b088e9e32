/**
 * OpenAL Soft itself, as small disposable classes that throw instead of setting an error flag.
 *
 * ```ts
 * import { Buffer, open, Source } from "@sonal/sonal/openal";
 *
 * using session = open({ loopback: true });
 * const tone = Float32Array.from({ length: 4800 }, (_, i) => Math.sin(i / 10) / 2);
 * const buffer = new Buffer(session.context).fill(tone, { channels: 1, sampleRate: 48000 });
 * const source = new Source(session.context, buffer);
 * source.position = [1, 0, 0];
 * source.play();
 * session.device.render(new Float32Array(9600));
 * ```
 *
 * @module
 */
import "../../src/support/deno_version.ts";

export { LibraryError } from "../native/library.ts";
export { SndfileError } from "../sndfile/library.ts";
export { Buffer, formatOf, type Samples, type SampleType } from "./buffer.ts";
export { AL, ALC } from "./constants.ts";
export { Context, type ContextOptions } from "./context.ts";
export { Device } from "./device.ts";
export { type EffectSettings, EffectSlot, Filter } from "./effects.ts";
export { checkAL, OpenALError } from "./error.ts";
export { deviceNames, open, type OpenOptions, type Session, version } from "./helpers.ts";
export { symbols } from "./library.ts";
export { Listener, type Vector } from "./listener.ts";
export { loadBuffer } from "./load_buffer.ts";
export { Resource, type ResourceKind } from "./resource.ts";
export { Source, type SourceState } from "./source.ts";
export { SYMBOLS } from "./symbols.ts";

import type { BackendEvent } from "../../api/backend.ts";
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { AssetSource, Source, SynthesisSource } from "../../api/sources.ts";
import { STEREO } from "../../dsp/speakers.ts";
import { describe } from "../../sources/decode/locate.ts";
import { derive, type PcmSource } from "../../sources/decode/pcm_source.ts";
import { wavFile } from "../../sources/decode/wav_header.ts";
import { clipSource } from "../../sources/feed/clip.ts";
import { isClip } from "../../sources/feed/clip_cache.ts";
import { millisecondsOf } from "../../sources/feed/playhead.ts";
import { SoundLibrary } from "../../sources/feed/sound_library.ts";
import { checkText } from "../../sources/speech/text/splitter.ts";

/** A sound that is known to be playable. */
export interface Loaded {
  source: Source;
  duration_ms: number | null;
}

/**
 * Loads sounds without a device, since the protocol reports a sound's length before anything plays.
 */
export class Loader {
  readonly library: SoundLibrary;
  readonly #abort = new AbortController();

  constructor(emit: (event: BackendEvent) => void) {
    this.library = new SoundLibrary(LIMITS.network_timeout_ms, STEREO, emit);
  }

  async asset(handle: string, source: AssetSource): Promise<Loaded> {
    const { frames, sampleRate, close } = await this.#open(
      handle,
      source,
      describe(source.asset_ref),
    );
    await close();
    return { source, duration_ms: frames === null ? null : millisecondsOf(frames, sampleRate) };
  }

  async speech(handle: string, source: SynthesisSource): Promise<Loaded> {
    checkText(source.text, LIMITS.synthesize_characters);
    const { read, sampleRate, close } = await this.#open(handle, source, "the speech");
    const parts: Float32Array[] = [];
    try {
      for (let part = new Float32Array(16384), count; (count = await read(part)) > 0;) {
        parts.push(part.slice(0, count));
      }
    } finally {
      await close();
    }
    const stereo = new Float32Array(2 * parts.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const part of parts) for (const sample of part) stereo[at++] = stereo[at++] = sample;
    return {
      source: { kind: "memory", data: wavFile(stereo, sampleRate) },
      duration_ms: millisecondsOf(at / 2, sampleRate),
    };
  }

  dispose(): Promise<void> {
    this.#abort.abort(failure("internal_error", "The runtime is shutting down."));
    return this.library.dispose();
  }

  async #open(playback_id: string, source: Source, name: string): Promise<PcmSource> {
    const { signal } = this.#abort;
    // Warnings are dropped here, since a damaged file gives them again when it is played.
    const request = { playback_id, name, signal, loops: false, queued: () => false, warn() {} };
    const sound = await this.library.open(source, request);
    return isClip(sound) ? clipSource(sound) : derive(sound.source, {});
  }
}

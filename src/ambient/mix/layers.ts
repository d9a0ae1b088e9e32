import type { ChainEffect } from "../../api/chain.ts";
import type { SonicError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { PlayOptions } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import type { FadeWindow } from "./sleep_timer.ts";
import { toneChain } from "./tone.ts";
import type { Layer, LayerOptions, LayerSettings } from "../types.ts";

const PAUSE_MS = 400;
/**
 * A change of volume ramps over this time by default, which smooths the steps that a slider sends.
 */
export const GLIDE_MS = 80;

/**
 * Keeps the layers of a mix in step with their playbacks. The caller must make one change at a
 * time.
 */
export class Layers {
  /** The layers, with the oldest first. */
  all: Layer[] = [];
  /** The sleep timer's fade, while there is one. */
  #fade: FadeWindow | null = null;
  /** A token for each layer's latest change of volume during the sleep timer's fade. */
  readonly #changes = new WeakMap<Layer, object>();

  /** Each layer's own effects, which come before those of its tone. */
  readonly #chains = new WeakMap<Layer, readonly ChainEffect[]>();

  /** `onEnded` is told of each layer whose playback ends, for whatever reason. */
  constructor(readonly engine: SonicEngine, readonly onEnded: (layer: Layer) => Promise<void>) {}

  get paused(): boolean {
    return this.all.length > 0 && this.all.every(({ paused }) => paused);
  }

  /** Finds a layer by its playback id or its sound's id. */
  find(id: string): Layer | undefined {
    return this.all.find(({ soundId, playbackId }) => soundId === id || playbackId === id);
  }

  get(id: string): Layer {
    const layer = this.find(id);
    if (layer) return layer;
    throw new MixerError("unknown", `The mix has no layer ${quote(id)}.`);
  }

  async start(
    { soundId, volume, swell, tone }: LayerSettings,
    sound: { source: Source; options: PlayOptions },
    fadeMs?: number,
    replaced?: Layer,
    keepIndex = false,
  ): Promise<string> {
    const chain = sound.options.chain ?? [];
    const options = {
      ...sound.options,
      ...tone && { chain: [...chain, ...toneChain(tone)] },
      initial_volume: volume * this.#fadeGain(0),
      swell: swell || undefined,
    };
    const playbackId = replaced
      ? await this.engine.replace_playback(replaced.playbackId, sound.source, {
        ...options,
        crossfade_ms: Math.min(fadeMs!, LIMITS.crossfade_ms),
      })
      : await this.engine.play(sound.source, { ...options, fade_in_ms: fadeMs });
    const layer = { soundId, playbackId, volume, ...swell && { swell }, ...tone && { tone } };
    const index = keepIndex ? this.all.indexOf(replaced!) : this.all.length;
    this.all.splice(index, 0, layer);
    if (replaced) this.#forget([replaced]);
    this.#chains.set(layer, chain);
    await this.#fadeOn(layer);
    this.engine.ended(playbackId).then(() => this.onEnded(layer)).catch(() => {});
    return playbackId;
  }

  async adjust(
    layer: Layer,
    { volume, swell, tone, fadeMs = GLIDE_MS }: LayerOptions,
  ): Promise<void> {
    if (swell !== undefined && swell !== (layer.swell ?? 0)) {
      await this.engine.set_swell(layer.playbackId, swell);
      if (swell > 0) layer.swell = swell;
      else delete layer.swell;
    }
    if (tone !== undefined && tone !== (layer.tone ?? 0)) {
      await this.engine.set_chain(layer.playbackId, [
        ...this.#chains.get(layer)!,
        ...toneChain(tone),
      ]);
      if (tone !== 0) layer.tone = tone;
      else delete layer.tone;
    }
    if (volume === undefined) return;
    await this.engine.set_volume(layer.playbackId, volume * this.#fadeGain(fadeMs), fadeMs);
    layer.volume = volume;
    // The new ramp has replaced the sleep timer's fade, so that fade is restarted when the ramp
    // ends.
    if (!this.#fade) return;
    const change = {};
    this.#changes.set(layer, change);
    Deno.unrefTimer(setTimeout(() => {
      if (this.#changes.get(layer) === change) this.#fadeOn(layer).catch(() => {});
    }, fadeMs));
  }

  async stop(layers: Layer[], fadeMs?: number): Promise<void> {
    this.#forget(layers);
    await Promise.all(layers.map(({ playbackId }) => this.engine.stop(playbackId, fadeMs)));
  }

  /** Drops a layer whose playback has ended, and gives the error that ended it, if one did. */
  async drop(layer: Layer): Promise<SonicError | null | undefined> {
    const { error } = await this.engine.get_playback_state(layer.playbackId);
    this.#forget([layer]);
    return error;
  }

  async setPaused(layers: Layer[], paused: boolean): Promise<void> {
    // Failures are ignored, since a layer that has just ended refuses to resume and is about to be
    // removed.
    await Promise.allSettled(
      layers.map(({ playbackId }) =>
        this.engine[paused ? "pause" : "resume"](playbackId, PAUSE_MS)
      ),
    );
    await Promise.all(layers.map((layer) => this.notePaused(layer, paused)));
  }

  async notePaused(layer: Layer, paused: boolean): Promise<void> {
    if (paused) return void (layer.paused = true);
    delete layer.paused;
    // The sleep timer's fade is restarted, since a pause freezes a ramp while the timer runs on.
    await this.#fadeOn(layer);
  }

  /** Takes every layer to silence, in one ramp. */
  async fadeOut(fade: FadeWindow): Promise<void> {
    this.#fade = fade;
    await Promise.all(this.all.map((layer) => this.#fadeOn(layer)));
  }

  /** Cancels the sleep timer's fade, and ramps the layers back to their volumes. */
  async cancelFade(fadeMs: number): Promise<void> {
    if (!this.#fade) return;
    this.#fade = null;
    await Promise.all(
      this.all.map((layer) => this.adjust(layer, { volume: layer.volume, fadeMs })),
    );
  }

  /** Returns the gain of the sleep timer's fade at `ms` from now, or 1 if there is no fade. */
  #fadeGain(ms: number): number {
    if (!this.#fade) return 1;
    const { from, until } = this.#fade;
    const left = Math.max(0, Math.min(1, (until - Date.now() - ms) / (until - from)));
    return left * left * (3 - 2 * left);
  }

  async #fadeOn(layer: Layer): Promise<void> {
    if (!this.#fade) return;
    const ms = Math.max(0, this.#fade.until - Date.now());
    await this.engine.set_volume(layer.playbackId, 0, { ms, curve: "smooth" });
  }

  #forget(layers: Layer[]): void {
    this.all = this.all.filter((layer) => !layers.includes(layer));
  }
}

import type { ChainEffect } from "../../api/chain.ts";
import type { SonicError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { PlayOptions } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import type { Members } from "../members.ts";
import { toneChain } from "./tone.ts";
import type { Layer, LayerOptions, LayerSettings } from "../types.ts";

/**
 * Keeps the layers of a mix in step with their playbacks. The caller must make one change at a
 * time.
 */
export class Layers {
  /** The layers, with the oldest first. */
  all: Layer[] = [];
  /** Each layer's own effects, which come before those of its tone. */
  readonly #chains = new WeakMap<Layer, readonly ChainEffect[]>();

  /** `onEnded` is told of each layer whose playback ends, for whatever reason. */
  constructor(readonly members: Members, readonly onEnded: (layer: Layer) => Promise<void>) {}

  get engine(): SonicEngine {
    return this.members.engine;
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
      initial_volume: volume * this.members.gain(),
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
    await this.members.add(layer);
    this.engine.ended(playbackId).then(() => this.onEnded(layer)).catch(() => {});
    return playbackId;
  }

  async adjust(
    layer: Layer,
    { volume, swell, tone, fadeMs }: LayerOptions,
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
    if (volume !== undefined) await this.members.setVolume(layer, volume, fadeMs);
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

  #forget(layers: Layer[]): void {
    this.all = this.all.filter((layer) => !layers.includes(layer));
    for (const layer of layers) this.members.delete(layer, layer.playbackId);
  }
}

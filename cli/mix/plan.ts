import { pathToFileURL } from "node:url";
import { Mixer } from "../../src/ambient/mixer.ts";
import { PresetStore } from "../../src/ambient/presets/preset_store.ts";
import { Catalog } from "../../src/ambient/sounds/catalog.ts";
import type { LayerSettings, MixSettings } from "../../src/ambient/types.ts";
import type { ChainEffect } from "../../src/api/chain.ts";
import { messageOf } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { PlayOptions } from "../../src/api/playback.ts";
import type { Layout } from "../../src/api/space.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import type { Latency } from "../../src/devices/latency.ts";
import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { locate } from "../../src/sources/decode/locate.ts";
import { exists } from "../../src/support/exists.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import { expandAll } from "../flags/wildcards.ts";
import { printMessage } from "../terminal/print.ts";

export interface MixRequest {
  operands: string[];
  preset?: string | undefined;
  endless: boolean;
  durationMs?: number | undefined;
  volume: number;
  swell?: number | undefined;
  seed?: number | undefined;
  fadeInMs?: number | undefined;
  fadeOutMs?: number | undefined;
  crossfadeMs?: number | undefined;
  device?: string | undefined;
  latency?: Latency | undefined;
  layout: Layout;
  equaliser?: ChainEffect[] | undefined;
  out: OutSettings | null;
}

/** Only a URL can name a part of a file, so a path that ends in one, as in `#t=200`, is made a URL. */
function withFragment(reference: string): string {
  const [, path = "", fragment] = /^(.+)(#t=[\d.,]+)$/s.exec(reference) ?? [];
  return fragment && !exists(reference) && exists(path)
    ? pathToFileURL(path) + fragment
    : reference;
}

/**
 * Parses a `SOUND[=VOLUME]` operand. A sound's id wins over a file of the same name, which can be
 * written as ./name.
 */
async function layerOf(
  operand: string,
  catalog: Catalog,
  request: MixRequest,
): Promise<LayerSettings> {
  const isUrl = (name: string): boolean => /^(https?|file):\//i.test(name);
  const whole = exists(operand) || (isUrl(operand) && operand.includes("?")) ||
    /#t=[^=]*$/.test(operand);
  const [, soundId = operand, written] = !whole && /^(.+)=([^=/]*)$/s.exec(operand) || [];
  if (written !== undefined && !(/^(\d+\.?\d*|\.\d+)$/.test(written) && Number(written) <= 1)) {
    throw new UsageError(`The volume in ${quote(operand)} must be a number from 0 to 1.`);
  }
  const unknown = await catalog.find(soundId).then(() => null, (error) => error);
  if (unknown) {
    if (!/[./\\]/.test(soundId) && !exists(soundId)) throw unknown;
    const options = { loop: true, loop_crossfade_ms: request.crossfadeMs };
    catalog.define(soundId, {
      source: { kind: "asset", asset_ref: withFragment(soundId) },
      options,
    });
  }
  return { soundId, volume: Number(written ?? (unknown ? 1 : 0.5)), swell: request.swell };
}

/** The sounds that a command line names, checked before any of them starts. */
export class Plan {
  readonly catalog = new Catalog({ onWarning: printMessage });
  fromPreset: LayerSettings[] = [];
  media: Omit<MixSettings, "layers"> = {};
  readonly named: LayerSettings[] = [];
  /** Whether a source that was named could not be opened. */
  hasFailures = false;

  private constructor(readonly request: MixRequest) {}

  static async of(request: MixRequest): Promise<Plan> {
    const plan = new Plan(request);
    for (const operand of expandAll(request.operands)) {
      const layer = await layerOf(operand, plan.catalog, request);
      if (plan.#names(layer.soundId)) {
        throw new UsageError(`${quote(layer.soundId)} is named twice.`);
      }
      plan.named.push(layer);
    }
    const preset = request.preset &&
      await new PresetStore(undefined, printMessage).find(request.preset);
    plan.fromPreset = (preset ? preset.layers : []).filter(({ soundId }) => !plan.#names(soundId))
      .map((layer) => ({ ...layer, swell: request.swell ?? layer.swell }));
    if (preset && preset.media) {
      if (request.out) printMessage("Only a preset's layers are rendered, and not its media.");
      else plan.media = { media: preset.media, mediaSettings: preset.mediaSettings };
    }
    return plan;
  }

  get isEmpty(): boolean {
    return this.request.operands.length === 0 && !this.request.preset;
  }

  #names(id: string): boolean {
    return this.named.some(({ soundId }) => soundId === id);
  }

  /** Lists the local files that the mix plays. */
  async paths(): Promise<string[]> {
    const found = await Promise.all(
      [...this.fromPreset, ...this.named].map(({ soundId }) =>
        this.catalog.find(soundId).catch(() => null)
      ),
    );
    return found.flatMap((sound) =>
      sound?.source.kind === "asset" ? Object.values(locate(sound.source.asset_ref)) : []
    );
  }

  /**
   * Starts the mix. A source that cannot be opened is reported and the rest play, unless there is
   * no other, or it was named for a rendering, which would be wrong without it.
   */
  async start(engine: SonicEngine, fadeMs: number, playOptions?: PlayOptions): Promise<Mixer> {
    const { catalog, fromPreset, named, request: { seed, volume, equaliser, endless } } = this;
    const mixer = new Mixer(engine, {
      catalog,
      seed,
      playOptions: { ...playOptions, ...endless && { endless, seed } },
      maxLayers: Math.max(LIMITS.layers, fromPreset.length + named.length),
    });
    await mixer.setMasterVolume(volume, 0);
    if (equaliser) await engine.set_chain("master", equaliser);
    const failures: unknown[] = [], { media, mediaSettings } = this.media;
    const note = (error: unknown): void => {
      if (this.request.out) throw error;
      failures.push(error);
    };
    await mixer.load(fromPreset, fadeMs).then((missing) => {
      if (missing.length > 0) printMessage(mixer.state.error!.message);
    }, note);
    for (const { soundId, ...settings } of named) {
      await mixer.add(soundId, { ...settings, fadeMs }).catch(note);
    }
    if (media) await mixer.playMedia(media, mediaSettings).catch(note);
    const fatal = mixer.state.layers.length > 0 || mixer.state.media ? undefined : failures.pop();
    for (const error of failures) printMessage(messageOf(error));
    if (fatal) throw fatal;
    this.hasFailures = failures.length > 0;
    return mixer;
  }
}

import { exists } from "../../src/support/exists.ts";
import { Catalog } from "../../src/ambient/sounds/catalog.ts";
import { Mixer } from "../../src/ambient/mixer.ts";
import { PresetStore } from "../../src/ambient/presets/preset_store.ts";
import type { LayerSettings } from "../../src/ambient/types.ts";
import type { ChainEffect } from "../../src/api/chain.ts";
import type { PlayOptions } from "../../src/api/playback.ts";
import type { Layout } from "../../src/api/space.ts";
import type { Latency } from "../../src/devices/latency.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { locate } from "../../src/sources/decode/locate.ts";
import { printable, quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import { onDevice } from "../device/on_device.ts";
import { refuseToOverwrite } from "../out/overwrite.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import { toFile } from "../out/to_file.ts";
import { printMessage, writeStatus } from "../terminal/print.ts";
import { printWarnings } from "../terminal/warnings.ts";
import { isInteractive } from "../terminal/screen.ts";
import { expandAll } from "../flags/wildcards.ts";

const FADE_IN_MS = 1000;

interface MixRequest {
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
  const whole = exists(operand) || (isUrl(operand) && operand.includes("?"));
  const [, soundId = operand, written] = !whole && /^(.+)=([^=/]*)$/s.exec(operand) || [];
  if (written !== undefined && !(/^(\d+\.?\d*|\.\d+)$/.test(written) && Number(written) <= 1)) {
    throw new UsageError(`The volume in ${quote(operand)} must be a number from 0 to 1.`);
  }
  const unknown = await catalog.find(soundId).then(() => null, (error) => error);
  if (unknown) {
    if (!/[./\\]/.test(soundId) && !exists(soundId)) throw unknown;
    const options = { loop: true, loop_crossfade_ms: request.crossfadeMs };
    catalog.define(soundId, { source: { kind: "asset", asset_ref: soundId }, options });
  }
  return { soundId, volume: Number(written ?? (unknown ? 1 : 0.5)), swell: request.swell };
}

class Plan {
  readonly catalog = new Catalog({ onWarning: printMessage });
  fromPreset: LayerSettings[] = [];
  readonly named: LayerSettings[] = [];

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
    return plan;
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
   * Starts the mix. If one of the preset's sounds is missing, that is reported and the rest play.
   */
  async start(engine: SonicEngine, fadeMs: number, playOptions?: PlayOptions): Promise<Mixer> {
    const { catalog, fromPreset, named, request: { seed, volume, equaliser, endless } } = this;
    const mixer = new Mixer(engine, {
      catalog,
      seed,
      playOptions: { ...playOptions, ...endless && { endless, seed } },
      maxLayers: Math.max(1, fromPreset.length + named.length),
    });
    await mixer.setMasterVolume(volume, 0);
    if (equaliser) await engine.set_chain("master", equaliser);
    if ((await mixer.load(fromPreset, fadeMs)).length > 0) printMessage(mixer.state.error!.message);
    for (const { soundId, ...settings } of named) await mixer.add(soundId, { ...settings, fadeMs });
    return mixer;
  }
}

/**
 * Reports each layer that ends with an error. The returned function gives the exit status, which is
 * 1 after any such error.
 */
function watchForErrors(engine: SonicEngine, say: (message: string) => void): () => number {
  let status = 0;
  engine.on("playback_ended", ({ error }) => {
    if (!error) return;
    say(error.message);
    status = 1;
  });
  return () => status;
}

async function render(plan: Plan, out: OutSettings): Promise<number> {
  const { durationMs, fadeInMs = 0, fadeOutMs } = plan.request;
  await refuseToOverwrite(out.path, await plan.paths(), false);
  return await toFile(out, async (rendering) => {
    const { engine, progress } = rendering;
    const status = watchForErrors(engine, (message) => progress.say(message));
    await plan.start(engine, fadeInMs, { stop_after_ms: durationMs, fade_out_ms: fadeOutMs });
    while (await rendering.step()) progress.update(rendering.ms, rendering.ms / durationMs!);
    return status();
  });
}

async function play(plan: Plan, engine: SonicEngine): Promise<number> {
  const { durationMs, fadeInMs = FADE_IN_MS } = plan.request;
  let say = printMessage;
  const status = watchForErrors(engine, (message) => say(message));
  printWarnings(engine, (message) => say(message));
  const mixer = await plan.start(engine, fadeInMs);
  if (durationMs) await mixer.setTimer(durationMs);
  const over = new Promise<number>((resolve) => {
    mixer.onChange(({ layers }) => layers.length === 0 && resolve(0));
    if (mixer.state.layers.length === 0) resolve(0);
  });
  if (!isInteractive()) {
    writeStatus(
      `Mixing ${printable(mixer.state.layers.map(({ soundId }) => soundId).join(", "))}\n`,
    );
    return await over || status();
  }
  using view = new (await import("./mix_view.ts")).MixView(mixer);
  say = (message) => view.say(message);
  return await Promise.race([over, view.quit]) || status();
}

/** Plays a mix on a device or into a file, and gives the exit status. */
export async function runMix(request: MixRequest): Promise<number> {
  if (request.out) return await render(await Plan.of(request), request.out);
  // With no keys to answer, the engine can mix far ahead and wake seldom.
  const latency = request.latency ?? (isInteractive() ? "normal" : "high");
  return await onDevice(
    { device: request.device, latency, layout: request.layout },
    async (backend) => await play(await Plan.of(request), new SonicEngine(await backend)),
  );
}

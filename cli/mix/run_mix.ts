import type { MixerState } from "../../src/ambient/types.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { printable } from "../../src/support/text.ts";
import { onDevice } from "../device/on_device.ts";
import { DesktopControls } from "../mpris/desktop_controls.ts";
import { refuseToOverwrite } from "../out/overwrite.ts";
import { toFile } from "../out/to_file.ts";
import { printMessage, writeStatus } from "../terminal/print.ts";
import { hasKeyboard, isInteractive } from "../terminal/screen.ts";
import { printWarnings } from "../terminal/warnings.ts";
import { type MixRequest, Plan } from "./plan.ts";

const FADE_IN_MS = 1000;

const isEmpty = ({ layers, media }: MixerState): boolean => layers.length === 0 && !media;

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

async function play(
  plan: Plan,
  engine: SonicEngine,
  atEnd: (last: () => Promise<void>) => void,
): Promise<number> {
  const { durationMs, fadeInMs = FADE_IN_MS } = plan.request;
  let say = printMessage, staysOpen = (): boolean => false;
  const endStatus = watchForErrors(engine, (message) => say(message));
  const status = (): number => endStatus() || Number(plan.hasFailures);
  printWarnings(engine, (message) => say(message));
  const mixer = await plan.start(engine, fadeInMs);
  // Stopping the media saves its place.
  atEnd(() => mixer.stopMedia());
  if (durationMs) await mixer.setTimer(durationMs);
  await using desktop = new DesktopControls();
  desktop.offer(async () => {
    const { ControlledMixer } = await import("../mpris/controlled_mixer.ts");
    return new ControlledMixer(mixer, !hasKeyboard());
  });
  const over = (): Promise<number> =>
    new Promise((resolve) => {
      const check = (state: MixerState): void =>
        void (isEmpty(state) && !staysOpen() && resolve(0));
      mixer.onChange(check);
      check(mixer.state);
    });
  if (!isInteractive()) {
    const { layers, media } = mixer.state;
    const names = [...layers.map(({ soundId }) => soundId), ...media ? [media.name] : []];
    writeStatus(`Mixing ${printable(names.join(", "))}\n`);
    return await over() || status();
  }
  using view = new (await import("./mix_view.ts")).MixView(mixer, plan.isEmpty);
  say = (message) => view.say(message);
  staysOpen = () => view.staysOpen;
  return await Promise.race([over(), view.quit]) || status();
}

/** Plays a mix on a device or into a file, and gives the exit status. */
export async function runMix(request: MixRequest): Promise<number> {
  if (request.out) return await render(await Plan.of(request), request.out);
  // With no keys to answer, the engine can mix far ahead and wake seldom.
  const latency = request.latency ?? (isInteractive() ? "normal" : "high");
  return await onDevice(
    { device: request.device, latency, layout: request.layout },
    async (backend, atEnd) =>
      await play(await Plan.of(request), new SonicEngine(await backend), atEnd),
  );
}

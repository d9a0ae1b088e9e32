import { messageOf } from "../../api/error.ts";
import { type Access, Guard } from "../../queue/access.ts";
import { Refusal } from "../../queue/refusal.ts";
import type { Mix } from "../mix/mix.ts";
import { CROSSFADE_MS } from "../mix/mix.ts";
import type { SavedSound } from "../mix/other_sounds.ts";
import type { SavedMix } from "./saved_mix.ts";

/** A machine that has just started may have no network or disk yet, so media gets more tries. */
const MEDIA_TRIES = 12, RETRY_MS = 5000;

/** Brings a saved mix back, with its timer. It resolves once the layers play. */
export async function resumeMix(
  mix: Mix,
  saved: SavedMix,
  access: Access | undefined,
  warn: (message: string) => void,
): Promise<{ opened: Promise<unknown> }> {
  const { layers, playing, paused = false, onlyOthers, timerEndsAt, timerMs = 0 } = saved;
  const leftMs = timerEndsAt ? Date.parse(timerEndsAt) - Date.now() : Infinity;
  if (!(playing || paused) || leftMs < 1) return { opened: Promise.resolve() };
  const failed = (what: string) => (error: unknown): void =>
    warn(`${what} could not be resumed: ${messageOf(error)}`);
  await mix.enqueue(async () => {
    // The timer comes first, so that the sounds begin at the level that its fade has reached.
    const wholeMs = Math.max(timerMs, leftMs);
    if (timerEndsAt) await mix.setTimer(wholeMs, wholeMs - leftMs);
    if (onlyOthers) return;
    if (!paused) return await mix.load(layers, CROSSFADE_MS).catch(failed("The last mix"));
    await mix.load(layers.map((layer) => ({ ...layer, volume: 0 })), 0).catch(
      failed("The last mix"),
    );
    for (const { soundId, volume } of layers) {
      const layer = mix.layers.find(soundId);
      if (layer) await mix.startPaused(layer, volume);
    }
  });
  const opened = Promise.all([
    !onlyOthers && resumeMedia(mix, saved, access).catch(failed("The last media")),
    ...(saved.others ?? []).map((sound) =>
      resumeOther(mix, sound, paused, access).catch(failed("A sound"))
    ),
  ]);
  return { opened };
}

async function resumeMedia(mix: Mix, saved: SavedMix, access: Access | undefined): Promise<void> {
  const { media: source, mediaSettings, mediaPlace: from } = saved, { clearings } = mix;
  const { problems } = mix.around, over = Promise.withResolvers<void>();
  if (!source) return;
  try {
    for (let tries = 1;; tries++) {
      const opening = await mix.enqueue(() => {
        // The user may have stopped the mix, or chosen other media, in the meantime.
        if (mix.clearings !== clearings || mix.media.current) return null;
        const paused = mix.isEmpty ? saved.paused : mix.members.paused;
        return mix.media.open({
          ...mediaSettings,
          source,
          access,
          from,
          paused,
          fadeMs: CROSSFADE_MS,
        });
      });
      try {
        return void await opening?.begun;
      } catch (error) {
        if (error instanceof Refusal || tries === MEDIA_TRIES) throw error;
        problems.report("warning", `${messageOf(error)} Sonal tries again.`, over.promise);
        await new Promise((resolve) => Deno.unrefTimer(setTimeout(resolve, RETRY_MS)));
      }
    }
  } finally {
    over.resolve();
  }
}

async function resumeOther(
  mix: Mix,
  { source, options, paused }: SavedSound,
  allPaused: boolean,
  access: Access | undefined,
): Promise<void> {
  const { engine } = mix.around, { clearings } = mix, { initial_volume: volume = 1 } = options;
  // Only what `OtherSounds` saves is played, since anything else could name a file unchecked.
  if (!["asset", "generator", "oscillator"].includes(source.kind) || options.chain) return;
  if (source.kind === "asset" && access) {
    source = { ...source, asset_ref: await new Guard(access).file(source.asset_ref) };
  }
  const id = await engine.play(source, { ...options, initial_volume: 0 });
  await mix.enqueue(async () => {
    const sound = mix.others.find(id);
    if (!sound || mix.clearings !== clearings) return await engine.stop(id, 0);
    if (paused || allPaused) await mix.startPaused(sound, volume);
    else await mix.members.setVolume(sound, volume, CROSSFADE_MS);
  });
}

import { z } from "zod";
import { layerList, presetName, timerLength } from "../../src/ambient/checks.ts";
import { STARTERS } from "../../src/ambient/starters.ts";
import { level, milliseconds, text } from "../../src/api/schemas.ts";
import { NullBackend } from "../../src/backends/null_backend.ts";
import { quote } from "../../src/support/text.ts";
import { DEVICE, MIX, OK, PRESET, SOUND } from "../results.ts";
import type { AppOptions } from "./options.ts";
import { refusal } from "./refusal.ts";

/** One JSON route under `/api`. The server and its OpenAPI document are both made from these. */
export interface Route {
  method: "get" | "post" | "delete";
  path: string;
  summary: string;
  body: Record<string, z.ZodType>;
  result: z.ZodType;
  /** With no result, the answer is `{ ok: true }`. */
  run(fields: never, id: string): unknown;
}

function route<Shape extends Record<string, z.ZodType>>(
  address: `${Route["method"]} /${string}`,
  summary: string,
  body: Shape,
  result: z.ZodType,
  run: (fields: { [Name in keyof Shape]: z.output<Shape[Name]> }, id: string) => unknown,
): Route {
  const [method, path] = address.split(" ") as [Route["method"], string];
  return { method, path, summary, body, result, run };
}

const fadeMs = milliseconds.optional();
const LISTING = z.object({
  categories: z.array(z.string()),
  sounds: z.array(SOUND),
  grouped: z.record(z.string(), z.array(SOUND)),
});
const LOADED = z.object({ ok: z.literal(true), missing: z.array(z.string()).optional() });
const TIMER = z.object({
  active: z.boolean(),
  endsAt: z.string().optional(),
  remainingMs: z.number().optional(),
});

const loaded = (missing: string[]): object => ({ ok: true, ...missing.length > 0 && { missing } });

export function routes({ mixer, lastMix }: AppOptions): Route[] {
  const { engine, catalog, presets } = mixer;
  const backendMode = engine.backend instanceof NullBackend ? "mock" : "sonic-runtime";

  async function setDevice({ deviceId = "default" }: { deviceId?: string }): Promise<void> {
    const known = deviceId === "default" ||
      (await engine.get_devices()).some(({ device_id, name }) =>
        device_id === deviceId || name === deviceId
      );
    if (!known) throw refusal(404, `There is no output device ${quote(deviceId)}.`);
    await mixer.setDevice(deviceId);
  }

  return [
    route(
      "get /health",
      "Whether the server is up",
      {},
      z.object({ status: z.string(), backendMode: z.string() }),
      () => ({ status: "ok", backendMode }),
    ),
    route("get /sounds", "The catalog", {}, LISTING, () => catalog.list()),
    route(
      "post /sounds/reload",
      "Read the sound folders again",
      {},
      LISTING,
      () => catalog.reload().finally(() => mixer.touch()),
    ),
    route("get /devices", "The sound outputs", {}, z.array(DEVICE), () => engine.get_devices()),
    route(
      "post /device",
      "Move the mix. Null is the default device",
      { deviceId: text.nullish().transform((id) => id ?? undefined) },
      OK,
      setDevice,
    ),
    route("get /state", "The mix", {}, MIX, () => mixer.state),
    route(
      "get /levels",
      "Each playback's peak just now",
      {},
      z.record(z.string(), z.number()),
      () => engine.get_playback_levels(),
    ),
    route(
      "post /layers/add",
      "Add a sound",
      { soundId: text, volume: level.optional(), swell: level.optional(), fadeMs },
      z.object({ playbackId: z.string() }),
      async ({ soundId, ...options }) => ({ playbackId: await mixer.add(soundId, options) }),
    ),
    route(
      "post /layers/remove",
      "Remove a layer",
      { playbackId: text, fadeMs },
      OK,
      ({ playbackId, fadeMs }) => mixer.remove(playbackId, fadeMs),
    ),
    route(
      "post /layers/volume",
      "Set a layer's volume",
      { playbackId: text, level },
      OK,
      ({ playbackId, level }) => mixer.adjust(playbackId, { volume: level }),
    ),
    route(
      "post /layers/swell",
      "Set a layer's swell",
      { playbackId: text, level },
      OK,
      ({ playbackId, level }) => mixer.adjust(playbackId, { swell: level }),
    ),
    route(
      "post /volume/master",
      "Set the master volume",
      { level },
      OK,
      ({ level }) => mixer.setMasterVolume(level),
    ),
    route("post /pause", "Pause the mix", {}, OK, () => mixer.pause()),
    route("post /resume", "Carry on after a pause", {}, OK, () => mixer.resume()),
    route(
      "post /stop-all",
      "Stop every layer, and any speech",
      {},
      OK,
      () => mixer.stopAll(200).then(() => engine.stop_all(200)),
    ),
    route(
      "post /mix",
      "Crossfade to these layers",
      { layers: layerList },
      LOADED,
      ({ layers }) => mixer.load(layers).then(loaded),
    ),
    route(
      "get /last-mix",
      "The last mix that was playing",
      {},
      z.object({ layers: layerList }),
      () => ({ layers: lastMix?.() ?? [] }),
    ),
    route(
      "get /timer",
      "The sleep timer",
      {},
      TIMER,
      () => ({ active: mixer.state.timer !== null, ...mixer.state.timer }),
    ),
    route(
      "post /timer",
      "Set the sleep timer",
      { durationMs: timerLength },
      z.object({ endsAt: z.string() }),
      async ({ durationMs }) => ({ endsAt: (await mixer.setTimer(durationMs)).endsAt }),
    ),
    route("delete /timer", "Cancel the sleep timer", {}, OK, () => mixer.cancelTimer()),
    route("get /starters", "The starter mixes", {}, z.array(PRESET), () => STARTERS),
    route("get /presets", "The saved presets", {}, z.array(PRESET), () => presets.list()),
    route(
      "post /presets",
      "Save the mix as a preset",
      { name: presetName },
      PRESET,
      ({ name }) => mixer.savePreset(name),
    ),
    route(
      "post /presets/:id/load",
      "Crossfade to a preset or a starter mix",
      {},
      LOADED,
      (_, id) => mixer.loadPreset(id).then(loaded),
    ),
    route(
      "delete /presets/:id",
      "Delete a preset",
      {},
      OK,
      (_, id) => presets.delete(id).then(() => mixer.touch()),
    ),
  ];
}

import { z } from "npm:zod@^4.6.7";
import { layerList, timerLength, tone } from "../../src/ambient/checks.ts";
import { level, milliseconds, text } from "../../src/api/schemas.ts";
import { NullBackend } from "../../src/backends/null_backend.ts";
import { quote } from "../../src/support/text.ts";
import { DEVICE, MIX, OK } from "../results.ts";
import { libraryRoutes } from "./library_routes.ts";
import type { AppOptions } from "./options.ts";
import { refusal } from "./refusal.ts";
import { type Route, route } from "./route.ts";
import { between, type Rule, violation } from "../../src/backends/options.ts";

const fadeMs = milliseconds.optional();
const MINUTES: Rule = ["a number above 0 and up to 480", between(Number.MIN_VALUE, 480)[1]];
const LOADED = z.object({ ok: z.literal(true), missing: z.array(z.string()).optional() });
const TIMER = z.object({
  active: z.boolean(),
  endsAt: z.string().optional(),
  endTime: z.number().nullable(),
  remainingMs: z.number().optional(),
});

/**
 * Checks `minutes`, Stillpoint's way to give a timer's length, which counts only without
 * `durationMs`.
 */
function inMinutes(minutes: unknown): number {
  if ((minutes ?? null) === null) throw refusal(400, "/timer needs durationMs or minutes.");
  const problem = violation("/timer: minutes", MINUTES, minutes);
  if (problem) throw refusal(400, problem);
  return minutes as number;
}

const loaded = (missing: string[]): object => ({ ok: true, ...missing.length > 0 && { missing } });

export function routes({ mixer, lastMix }: AppOptions): Route[] {
  const { engine } = mixer;
  const backendMode = engine.backend instanceof NullBackend ? "mock" : "sonic-runtime";

  async function setDevice(
    { deviceId = "default" }: { deviceId: string | undefined },
  ): Promise<void> {
    const known = deviceId === "default" ||
      (await engine.get_devices()).some(({ device_id, name }) =>
        device_id === deviceId || name === deviceId
      );
    if (!known) throw refusal(404, `There is no output device ${quote(deviceId)}.`);
    await mixer.setDevice(deviceId);
  }

  const adjusting = (setting: string, summary: string, level: z.ZodNumber): Route =>
    route(
      `post /layers/${setting}`,
      summary,
      { playbackId: text, level },
      OK,
      ({ playbackId, level }) => mixer.adjust(playbackId, { [setting]: level }),
    );

  return [
    route(
      "get /health",
      "Whether the server is up",
      {},
      z.object({ status: z.string(), backendMode: z.string() }),
      () => ({ status: "ok", backendMode }),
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
      {
        soundId: text,
        volume: level.optional(),
        swell: level.optional(),
        tone: tone.optional(),
        fadeMs,
      },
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
    adjusting("volume", "Set a layer's volume", level),
    adjusting("swell", "Set a layer's swell", level),
    adjusting("tone", "Make a layer darker (down to -1) or brighter (up to 1)", tone),
    route(
      "post /layers/replace",
      "Crossfade a layer to another sound, and keep its settings",
      { playbackId: text, soundId: text },
      z.object({ playbackId: z.string() }),
      async ({ playbackId, soundId }) => ({ playbackId: await mixer.replace(playbackId, soundId) }),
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
      "Stop every layer and any speech, and cancel the sleep timer",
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
      () => ({ active: mixer.state.timer !== null, endTime: null, ...mixer.state.timer }),
    ),
    route(
      "post /timer",
      "Set the sleep timer, in milliseconds or in minutes",
      {
        durationMs: timerLength.optional(),
        minutes: z.unknown().meta({ type: "number", exclusiveMinimum: 0, maximum: 480 }).optional(),
      },
      z.object({ endsAt: z.string(), endTime: z.number() }),
      async ({ durationMs, minutes }) => {
        const { endsAt, endTime } = await mixer.setTimer(
          durationMs ?? Math.max(1, 60_000 * inMinutes(minutes)),
        );
        return { endsAt, endTime };
      },
    ),
    route("delete /timer", "Cancel the sleep timer", {}, OK, () => mixer.cancelTimer()),
    ...libraryRoutes(mixer),
  ];
}

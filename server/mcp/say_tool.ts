import { z } from "npm:zod@^4.6.7";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { failure } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import { between, level, pronunciations } from "../../src/api/schemas.ts";
import { FIELDS } from "../actions/fields.ts";
import { spoken } from "../actions/playing.ts";
import { END_REASON } from "../results.ts";
import { CallProgress } from "./progress.ts";
import { type Tool, tool } from "./tool.ts";

const flag = FIELDS.flag.optional();

const PARAMS = {
  text: FIELDS.speech,
  voice: z.string({ error: "the id of a voice" }).optional(),
  speed: FIELDS.speechSpeed.optional(),
  pronunciations: pronunciations.optional(),
  volume: level.optional(),
  wait: flag.describe("Answer only when it has been spoken."),
  interrupt: flag.describe("Stop earlier speech instead of waiting for it."),
  chime: flag,
  in_minutes: between(0, LIMITS.announcement_delay_ms / 60_000).optional().describe(
    "Speak later, as a reminder.",
  ),
};

export function sayTool({ engine, announcements }: Mixer): Tool {
  return tool({
    name: "say",
    description:
      "Speak text aloud to the user. Calls take turns, and other sounds are lowered meanwhile. " +
      "The very first call downloads 520 MB, which can take minutes.",
    params: PARAMS,
    result: z.object({ playback_id: z.string(), reason: END_REASON }).partial(),
    effect: "replaces",
    async run({ text, wait, in_minutes, ...options }, call) {
      if (in_minutes && wait) {
        throw failure("invalid_params", "Speech for later cannot be waited for.");
      }
      if (in_minutes) return announcements.add(text, 60_000 * in_minutes, options);
      using progress = new CallProgress(engine, call, () => "Loading the speech model");
      const playback_id = await announcements.say(text, options, call.signal);
      if (!wait) return { playback_id };
      progress.status = async () => {
        const { position_ms, waiting_for } = await engine.get_playback_state(playback_id);
        return waiting_for === "turn"
          ? "Waiting for earlier speech"
          : `Spoken ${Math.floor(position_ms / 1000)} s`;
      };
      return { playback_id, reason: await spoken(engine, playback_id, call.signal) };
    },
  });
}

import { z } from "npm:zod@^4.6.7";
import { SonicEngineError } from "../../src/api/error.ts";
import { between, level, pronunciations } from "../../src/api/schemas.ts";
import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { END_REASON } from "../results.ts";
import { CallProgress } from "./progress.ts";
import { type Tool, tool } from "./tool.ts";

const flag = z.boolean({ error: "true or false" }).optional();

const PARAMS = {
  text: z.string({ error: "a string" }),
  voice: z.string({ error: "the id of a voice" }).optional(),
  speed: between(0.5, 2).optional(),
  pronunciations: pronunciations.optional(),
  volume: level.optional().describe("Default 1."),
  wait: flag.describe("Answer only when it has been spoken. Default false."),
  interrupt: flag.describe("Stop earlier speech instead of waiting for it. Default false."),
};

export function sayTool(engine: SonicEngine): Tool {
  return tool({
    name: "say",
    description:
      "Speak text aloud to the user. Calls take turns, and other sounds are lowered meanwhile. " +
      "The very first call downloads 440 MB, which can take minutes.",
    params: PARAMS,
    result: z.object({ playback_id: z.string(), reason: END_REASON.optional() }),
    effect: "replaces",
    async run({ volume, wait, interrupt, ...speech }, call) {
      using progress = new CallProgress(engine, call, () => "Loading the speech model");
      const playback_id = await engine.play(
        { kind: "synthesis", ...speech },
        { initial_volume: volume, interrupt_mode: interrupt ? "replace" : "mix" },
        call.signal,
      );
      if (!wait) return { playback_id };

      call.signal.addEventListener("abort", () => engine.stop(playback_id).catch(() => {}));
      progress.status = async () => {
        const { position_ms, waiting_for } = await engine.get_playback_state(playback_id);
        return waiting_for === "turn"
          ? "Waiting for earlier speech"
          : `Spoken ${Math.floor(position_ms / 1000)} s`;
      };
      const reason = await engine.ended(playback_id);
      const { error } = await engine.get_playback_state(playback_id);
      if (error) throw new SonicEngineError(error);
      return { playback_id, reason };
    },
  });
}

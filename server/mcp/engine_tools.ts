import type { Mixer } from "../../src/ambient/mixer.ts";
import { REMOTE_COMMANDS, type RemoteCommandName } from "../../src/api/commands.ts";
import { milliseconds, schemasOf } from "../../src/api/schemas.ts";
import type { Access } from "../../src/queue/access.ts";
import { invokeBeside } from "../invoke.ts";
import { resultOf } from "../results.ts";
import { CallProgress } from "./progress.ts";
import type { Tool } from "./tool.ts";

/**
 * The commands that are offered as tools, with their effects. More tools would make it harder for a
 * model to choose.
 */
const EFFECTS: Partial<Record<RemoteCommandName, Tool["effect"]>> = {
  play: "replaces",
  pause: "adjusts",
  resume: "adjusts",
  stop: "ends",
  seek: "adjusts",
  set_volume: "adjusts",
  set_pan: "adjusts",
  set_spatial_position: "adjusts",
  get_devices: "reads",
  set_output_device: "adjusts",
  renew_lease: "adds",
  get_playback_state: "reads",
  replace_playback: "replaces",
  list_playbacks: "reads",
  stop_all: "ends",
  list_voices: "reads",
};

function limitsOf({ allowDirs, allowUrl }: Access): string {
  const files = allowDirs ? ` Files must be in: ${allowDirs.join(", ") || "no folder"}.` : "";
  return files + (allowUrl ? "" : " http(s) URLs are refused.");
}

export function engineTools(mixer: Mixer, access: Access): Tool[] {
  return Object.entries(EFFECTS).map(([key, effect]) => {
    const name = key as RemoteCommandName;
    const { description, params: kinds } = REMOTE_COMMANDS[name];
    const params = schemasOf(REMOTE_COMMANDS[name]);
    // A model has no use for the engine's clock, so a fade is offered as a plain length.
    for (const field in kinds) {
      if (kinds[field] === "timing") params[field] = milliseconds.optional();
    }
    const plays = "source" in params;
    return {
      name,
      description: description + (name === "play" ? limitsOf(access) : ""),
      params,
      result: resultOf(name),
      effect,
      fetches: plays && access.allowUrl,
      async run(args, call) {
        using _ = plays ? new CallProgress(mixer.engine, call, () => "Opening the sound") : null;
        return await invokeBeside(mixer, name, args, access, call.signal);
      },
    };
  });
}

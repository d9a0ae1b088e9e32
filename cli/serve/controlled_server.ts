import type { Context } from "../../server/actions/context.ts";
import { perform } from "../../server/actions/perform.ts";
import type { NowPlaying } from "../mpris/controlled.ts";
import { ControlledMixer } from "../mpris/controlled_mixer.ts";

/** `sonal serve`, as the desktop controls it. Its guards hold as they do for any other caller. */
export class ControlledServer extends ControlledMixer {
  constructor(readonly context: Context) {
    super(context.mixer, false);
  }

  override async read(): Promise<NowPlaying> {
    const now = await super.read(), last = this.context.lastMix?.();
    return { ...now, canPlay: now.canPlay || Boolean(last?.layers.length || last?.media) };
  }

  override async play(): Promise<unknown> {
    const isStopped = (await super.read()).status === "Stopped";
    return perform(isStopped ? "play_last_mix" : "resume", "Play", {}, this.context);
  }

  override stop(): Promise<unknown> {
    return perform("stop_all", "Stop", {}, this.context);
  }

  open(source: string): Promise<unknown> {
    return perform("play_media", "OpenUri", { source }, this.context);
  }
}

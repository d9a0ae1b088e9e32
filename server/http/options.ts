import type { Mixer } from "../../src/ambient/mixer.ts";
import type { LayerSettings, MixSettings } from "../../src/ambient/types.ts";
import type { Access } from "../../src/queue/access.ts";

/** The options of {@linkcode createApp}. Files play only from the sound folders and `allowDirs`. */
export interface AppOptions extends Access {
  /** The mixer to serve. The caller remains responsible for disposing its engine. */
  mixer: Mixer;
  /** A token that every request must carry. Set one unless the server listens only on loopback. */
  token?: string | undefined;
  /** Names that the server may be reached by, besides loopback's and, with a token, any IP address. */
  allowHosts?: readonly string[] | undefined;
  /** Other sites whose pages may call it. The default is Stillpoint's, and those in `STILLPOINT_CORS_ORIGINS`. */
  corsOrigins?: readonly string[] | undefined;
  /** Returns the layers that the page offers to resume. */
  lastMix?(): readonly LayerSettings[];
  /** Returns all that the page offers to resume, in place of `lastMix`. */
  lastSettings?(): MixSettings & { masterVolume?: number };
  /**
   * Aborting this ends every stream and session and stops the schedules, so that a server can shut
   * down.
   */
  signal?: AbortSignal | undefined;
}

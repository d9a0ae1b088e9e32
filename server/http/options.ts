import type { Mixer } from "../../src/ambient/mixer.ts";
import type { LayerSettings } from "../../src/ambient/types.ts";
import type { Access } from "../access.ts";

/** What an app serves, and to whom. Files play only from the sound folders and `allowDirs`. */
export interface AppOptions extends Access {
  /** It and its engine stay the caller's to dispose. */
  mixer: Mixer;
  /** If given, every request must carry it. Give one unless you listen only on loopback. */
  token?: string;
  /** Names that the server may be reached by, besides loopback's and, with a token, any IP address. */
  allowHosts?: readonly string[];
  /** Other sites whose pages may call it. The default is Stillpoint's, and those in `STILLPOINT_CORS_ORIGINS`. */
  corsOrigins?: readonly string[];
  /** The mix to offer for resuming. */
  lastMix?(): readonly LayerSettings[];
  /** Ends every stream and session, and the watch over the schedules, so that a server can shut down. */
  signal?: AbortSignal;
}

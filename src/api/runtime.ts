/** A sidecar runtime's answer to the handshake. */
export interface RuntimeVersion {
  /** The program's name. */
  name: string;
  /** The program's version. */
  version: string;
  /** The wire protocol, which is always `"ndjson-stdio-v1"`. */
  protocol: string;
}

/** A sidecar runtime's status and counters. */
export interface RuntimeHealth {
  /** The status is `"ok"` if the runtime has no problem. */
  status: string;
  /** How long the runtime's process has run. */
  uptime_ms: number;
  /** The number of sounds that are loaded or playing. */
  active_handles: number;
  /** Whether the speech model is in memory. */
  model_loaded: boolean;
  /** The number of voices that the runtime has. */
  voices_loaded: number;
  /** Whether the runtime is known to be able to pronounce text. */
  espeak_available: boolean;
}

/** The features and formats that a sidecar runtime supports. */
export interface RuntimeCapabilities {
  /** The names of the runtime's speech engines. */
  engines: string[];
  /** The runtime's own names for its features. */
  features: string[];
  /** The wire protocol, which is always `"ndjson-stdio-v1"`. */
  protocol: string;
  /** The sample format of the runtime's speech. */
  synthesis_format: Record<string, unknown>;
  /** The file formats that the runtime plays. */
  playback_formats: string[];
}

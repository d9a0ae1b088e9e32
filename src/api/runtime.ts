/** What a runtime answers to the handshake. */
export interface RuntimeVersion {
  /** The program's name. */
  name: string;
  /** Its version. */
  version: string;
  /** Always `"ndjson-stdio-v1"`. */
  protocol: string;
}

/** How a runtime is doing. */
export interface RuntimeHealth {
  /** `"ok"` if all is well. */
  status: string;
  /** How long its process has run. */
  uptime_ms: number;
  /** Sounds that are loaded or playing. */
  active_handles: number;
  /** Whether the speech model is in memory. */
  model_loaded: boolean;
  /** How many voices it has. */
  voices_loaded: number;
  /** Whether it is known to be able to pronounce text. */
  espeak_available: boolean;
}

/** What a runtime can do. */
export interface RuntimeCapabilities {
  /** Its speech engines. */
  engines: string[];
  /** Its own names for what it offers. */
  features: string[];
  /** Always `"ndjson-stdio-v1"`. */
  protocol: string;
  /** The form of its speech. */
  synthesis_format: Record<string, unknown>;
  /** The kinds of file that it plays. */
  playback_formats: string[];
}

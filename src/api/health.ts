/** Whether sound is being heard as it should be, and if not, why. */
export interface HealthChange {
  /** `"degraded"` while there is any problem. */
  status: "ok" | "degraded";
  /** A sentence for each cause, such as a frozen sound server or a station that has dropped. */
  problems: string[];
}

/** How an engine is doing. */
export interface Health extends HealthChange {
  /** How long its backend has run. */
  uptime_ms: number;
  /** Playbacks that have not ended. */
  active_playbacks: number;
  /** Gaps since the start. */
  underruns: number;
  /** Samples that were not finite and had to be silenced, since the start. */
  repaired_samples: number;
  /** Decoded sound that is kept for reuse. */
  cache_bytes: number;
}

export function conditionOf(problems: string[]): HealthChange {
  return { status: problems.length > 0 ? "degraded" : "ok", problems };
}

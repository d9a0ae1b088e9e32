/** Whether sound is being heard as it should be, and if not, why. */
export interface HealthChange {
  /** The status is `"degraded"` while there is any problem. */
  status: "ok" | "degraded";
  /** A sentence for each cause, such as a frozen sound server or a station that has dropped. */
  problems: string[];
}

/** An engine's status and counters, from `get_health`. */
export interface Health extends HealthChange {
  /** How long the engine's backend has run. */
  uptime_ms: number;
  /** The number of playbacks that have not ended. */
  active_playbacks: number;
  /** The number of those playbacks that are too quiet to hear, and so are not mixed. */
  virtual_playbacks: number;
  /** The number of gaps in the sound since the backend started. */
  underruns: number;
  /** The number of samples that were silenced because they were not finite. */
  repaired_samples: number;
  /** The size of the decoded sound that is kept for reuse. */
  cache_bytes: number;
}

export function conditionOf(problems: string[]): HealthChange {
  return { status: problems.length > 0 ? "degraded" : "ok", problems };
}

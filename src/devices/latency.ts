/** How a real device trades quick response against safety from gaps. */
export type Latency = "low" | "normal" | "high";

export interface LatencyProfile {
  /** How much is mixed ahead of OpenAL. It grows after an underrun. */
  leadSeconds: number;
  blockFrames: number;
  /** How often the device's queue is topped up. */
  tickMs: number;
  /** The frames that OpenAL is asked to mix at a time. The device buffers three such periods. */
  period: number;
  /** How long a silent device keeps running, ready for the next sound. */
  lingerMs: number;
}

export const LATENCY_PROFILES: Record<Latency, LatencyProfile> = {
  low: { leadSeconds: 0.012, blockFrames: 128, tickMs: 1, period: 256, lingerMs: 30_000 },
  normal: { leadSeconds: 0.1, blockFrames: 1024, tickMs: 20, period: 1024, lingerMs: 1000 },
  high: { leadSeconds: 0.4, blockFrames: 4096, tickMs: 120, period: 4096, lingerMs: 1000 },
};

/**
 * The block size at a sample rate. A block has fewer frames at a low rate, so that it lasts no
 * longer than at 48 kHz.
 */
export function blockFramesAt({ blockFrames }: LatencyProfile, sampleRate: number): number {
  return blockFrames * Math.min(1, 2 ** Math.round(Math.log2(sampleRate / 48_000)));
}

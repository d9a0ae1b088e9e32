import type { NamedBus } from "./named_bus.ts";
import type { OpenPlayback } from "./open_playback.ts";
import { victimOf } from "./stealing.ts";

/** Whether a playback's sound or any of its buses has a limit on voices. */
export function isLimited({ limit, bus }: OpenPlayback): boolean {
  for (let each: NamedBus | null = bus; each; each = each.parent) {
    if (each.state.max_voices !== undefined) return true;
  }
  return limit !== undefined;
}

/** Gives the playbacks that must go if `candidate` is to start at `time`, which may be itself alone. */
export function victimsFor(
  candidate: OpenPlayback,
  all: Iterable<OpenPlayback>,
  time: number,
): OpenPlayback[] {
  const { limit, bus } = candidate, victims: OpenPlayback[] = [];
  const limits = bus.path.map((each) => ({
    max: each.state.max_voices ?? Infinity,
    steal: each.state.steal ?? "oldest",
    covers: (other: OpenPlayback) => other.bus.isWithin(each),
  }));
  if (limit) {
    const covers = (other: OpenPlayback): boolean => other.limit?.group === limit.group;
    limits.unshift({ max: limit.max_voices, steal: limit.steal, covers });
  }
  const others = [...all].filter((other) => other !== candidate);
  for (const { max, steal, covers } of limits) {
    const covered = others.filter((other) => covers(other) && !victims.includes(other));
    if (covered.length < max) continue;
    const voices = covered.filter((other) => other.holdsVoiceAt(time)).sort((a, b) =>
      a.startTime - b.startTime
    );
    for (voices.push(candidate); voices.length > max;) {
      const victim = victimOf(voices, steal, (voice) => voice.loudness);
      if (victim === candidate) return [candidate];
      victims.push(...voices.splice(voices.indexOf(victim), 1));
    }
  }
  return victims;
}

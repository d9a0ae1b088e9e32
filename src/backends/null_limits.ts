import type { Steal } from "../api/playback.ts";
import { victimOf } from "../runtime/stealing.ts";
import type { NullPlayback } from "./null_playback.ts";

interface Limit {
  max: number;
  steal: Steal;
  covers(other: NullPlayback): boolean;
}

/** The limits on voices that a playback must pass: its sound's, and then those of its buses. */
export function limitsOf({ limit, buses }: NullPlayback): Limit[] {
  const ofBuses = buses.flatMap((bus): Limit[] => {
    const { max_voices: max, steal = "oldest" } = bus.state;
    return max ? [{ max, steal, covers: (other) => other.buses.includes(bus) }] : [];
  });
  if (!limit) return ofBuses;
  const covers = (other: NullPlayback): boolean => other.limit?.group === limit.group;
  return [{ max: limit.max_voices, steal: limit.steal, covers }, ...ofBuses];
}

/** Gives the playbacks that must go if `candidate` is to start, which may be itself alone. */
export function victimsFor(candidate: NullPlayback, others: NullPlayback[]): NullPlayback[] {
  const victims: NullPlayback[] = [];
  for (const { max, steal, covers } of limitsOf(candidate)) {
    const voices = others.filter((other) =>
      covers(other) && other.holdsVoice && !victims.includes(other)
    ).sort((a, b) => a.beganAt - b.beganAt);
    for (voices.push(candidate); voices.length > max;) {
      const victim = victimOf(
        voices,
        steal,
        ({ gain, buses }) => buses.reduce((level, { volume }) => level * volume.target, gain),
      );
      if (victim === candidate) return [candidate];
      victims.push(...voices.splice(voices.indexOf(victim), 1));
    }
  }
  return victims;
}

const PART =
  /(\d+(?:\.\d*)?|\.\d+)\s*(?:(h)(?:ours?|rs?)?|(m)(?:inutes?|ins?)?|(s)(?:econds?|ecs?)?)?\.?\s*/y;
const UNIT_MS = [3_600_000, 60_000, 1000];

/**
 * Parses `90`, `90 min`, `1h30`, `1.5 hours` or `1:30` into milliseconds, or else returns null. A
 * bare number is minutes.
 */
export function parseDuration(written: string): number | null {
  const text = written.normalize("NFKC").toLowerCase().replace(/(\d),(\d)/g, "$1.$2").replace(
    /half an hour/,
    "30m",
  ).replace(/^an? hour/, "1h").replace(/,|\band\b/g, " ").trim();
  const clock = /^(\d+):([0-5]\d)(?::([0-5]\d))?\s*h?$/.exec(text);
  if (clock) {
    return clock.slice(1).reduce((sum, part, i) => sum + Number(part ?? 0) * UNIT_MS[i]!, 0) ||
      null;
  }
  let ms = 0, last = -1;
  for (PART.lastIndex = 0; PART.lastIndex < text.length;) {
    const [, number, ...units] = PART.exec(text) ?? [], named = units.findIndex(Boolean);
    // A number with no unit takes the next smaller unit, so `1h30` is 90 minutes.
    const unit = named >= 0 ? named : Math.max(1, last + 1);
    if (!number || unit <= last || unit > 2 || named < 0 && PART.lastIndex < text.length) {
      return null;
    }
    ms += Number(number) * UNIT_MS[last = unit]!;
  }
  return Math.round(ms) || null;
}

/** Formats milliseconds as, for example, `1 h 30 min`. */
export function formatDuration(ms: number): string {
  const parts = [
    Math.floor(ms / 3_600_000),
    Math.floor(ms / 60_000) % 60,
    Math.round(ms / 1000) % 60,
  ];
  return parts.flatMap((part, i) => part ? [`${part} ${["h", "min", "s"][i]}`] : []).join(" ") ||
    "0 s";
}

/** Formats milliseconds as a clock does, for example `4:05` or `1:04:05`. */
export function formatClock(ms: number): string {
  const seconds = Math.floor(Math.max(0, ms) / 1000), minutes = Math.floor(seconds / 60);
  const pad = (part: number): string => String(part % 60).padStart(2, "0");
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes)}`}:${
    pad(seconds)
  }`;
}

/** Formats a moment as a time of day, with its date if it is more than a day away. */
export function formatMoment(moment: number | string): string {
  const date = new Date(moment), isFar = date.getTime() - Date.now() > 86_400_000;
  return date.toLocaleString([], {
    hour: "numeric",
    minute: "2-digit",
    ...isFar && { month: "short", day: "numeric" },
  });
}

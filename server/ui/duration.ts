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

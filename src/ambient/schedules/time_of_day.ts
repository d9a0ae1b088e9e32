/**
 * Converts a time such as `6:45`, `06:45:30`, `7am` or `6.45 pm` to its 24-hour form. Returns null
 * for anything else.
 */
export function parseTimeOfDay(written: string): string | null {
  const [, hours, minutes, seconds = "", half] =
    /^(\d\d?)(?:[:.]([0-5]\d)(:[0-5]\d)?)?\s*(?:([ap])\.?m\.?)?$/i.exec(written.trim()) ?? [];
  if (!(minutes || half) || Number(hours) > (half ? 12 : 23)) return null;
  const hour = half ? Number(hours) % 12 + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return `${String(hour).padStart(2, "0")}:${minutes ?? "00"}${seconds}`;
}

/** Converts a time such as `06:45` to milliseconds since midnight. */
export function timeOfDayMs(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.split(":").map(Number);
  return 1000 * (3600 * hours + 60 * minutes + seconds);
}

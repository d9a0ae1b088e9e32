const UNITS = [["day", 86_400], ["hour", 3600], ["minute", 60], ["second", 1]] as const;

/** Puts a length of time into words, by its two largest units: "1 hour and 30 minutes". */
export function spokenLength(ms: number): string {
  const exact = Math.max(1, Math.round(ms / 1000));
  const step = UNITS[UNITS.findIndex(([, seconds]) => exact >= seconds) + 1]?.[1] ?? 1;
  let left = Math.round(exact / step) * step;
  return UNITS.flatMap(([unit, seconds]) => {
    const count = Math.floor(left / seconds);
    left %= seconds;
    return count > 0 ? [`${count} ${unit}${count > 1 ? "s" : ""}`] : [];
  }).join(" and ");
}

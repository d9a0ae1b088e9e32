const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

/** Colours `text`, unless NO_COLOR is set. */
export function styled(style: keyof typeof CODES, text: string): string {
  return Deno.noColor || text === "" ? text : `\x1b[${CODES[style]}m${text}\x1b[0m`;
}

/** A bar of `width` cells, filled as far as `fraction`. */
export function progressBar(fraction: number, width: number): string {
  width = Math.max(0, width);
  const filled = Math.round(Math.max(0, Math.min(1, fraction)) * width);
  return styled("cyan", "━".repeat(filled)) + styled("dim", "─".repeat(width - filled));
}

const METER_RANGE_DB = 48;

/** A level meter of `width` cells, in decibels. It turns yellow and then red near full scale. */
export function levelMeter(level: number, width: number): string {
  width = Math.max(0, width);
  const cells = (decibels: number): number =>
    Math.round(Math.max(0, Math.min(1, 1 + decibels / METER_RANGE_DB)) * width);
  const lit = cells(20 * Math.log10(level));
  const [green, yellow] = [Math.min(lit, cells(-9)), Math.min(lit, cells(-3))];
  return styled("green", "■".repeat(green)) + styled("yellow", "■".repeat(yellow - green)) +
    styled("red", "■".repeat(lit - yellow)) + styled("dim", "·".repeat(width - lit));
}

// People who edit a file by hand put quotes round anything, and write numbers as their country does.

/** The number in `0.5`, `"0.5"`, `"0,5"` or `"50%"`. Anything else is given back as it is. */
export function numberOf(value: unknown): unknown {
  const [, digits, percent] =
    typeof value === "string" && /^\s*(-?\d*[.,]?\d+)\s*(%?)\s*$/.exec(value) || [];
  return digits ? Number(digits.replace(",", ".")) / (percent ? 100 : 1) : value;
}

/** Null if it says neither yes nor no. */
export function flagOf(value: unknown): boolean | null {
  const text = typeof value === "object" ? "" : String(value).trim();
  return /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : null;
}

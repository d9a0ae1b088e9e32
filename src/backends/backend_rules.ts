// The rules stand apart from their backends, because the backends for Node check the same options.
import { parseAddress } from "../devices/snapcast.ts";
import { HRTF, LAYOUT, oneOf, OPENAL_RULES, type Rule, TIMEOUT, wholeNumber } from "./options.ts";

export const OPENAL_BACKEND_RULES: Record<string, Rule> = {
  ...OPENAL_RULES,
  stream_only_fallback: oneOf(true, false),
  quick_start: oneOf(true, false),
  start_time_ms: ["a number", Number.isFinite],
  snapcast: [
    "a host, or host:port",
    (value) => typeof value === "string" && parseAddress(value) !== null,
  ],
};

export const OFFLINE_BACKEND_RULES: Record<string, Rule> = {
  sample_rate: wholeNumber(8000, 192_000),
  hrtf: HRTF,
  layout: LAYOUT,
  network_timeout_ms: TIMEOUT,
};

export const RENDER_RULES: Record<string, Rule> = { frames: wholeNumber(0, 2 ** 29) };

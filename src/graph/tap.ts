import type { Insert } from "../effects/insert.ts";
import type { History } from "./history.ts";

/** A chain at work, and the latest sound that came out after it. */
export interface Tap {
  readonly insert: Insert;
  readonly history: History;
}

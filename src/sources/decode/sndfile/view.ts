import { NO_BYTES } from "../bytes/byte_source.ts";
import type { Patch } from "../inspect/inspection.ts";

/** The file that libsndfile is shown: part of the real one, with its faults mended. */
export interface View {
  start: number;
  /** The offset at which the view ends in the real file, or null while it is unknown. */
  end: number | null;
  patches: Patch[];
  /**
   * Whether to claim a far greater size, so that a length guessed from the size is never too short.
   */
  inflated: boolean;
  mpeg: boolean;
  frameBytes?: number | undefined;
}

/** The size that is claimed for a file of unknown size. */
const ENDLESS = 2 ** 44;
/**
 * An inflated view claims this many times its real size. MPEG bit rates differ by less than this
 * factor.
 */
const INFLATION = 64;
/** The MPEG decoder loses its position unless it can read a tag this far from the end. */
const TAG_BYTES = 128;

export function claimedSize(view: View): number {
  return view.end === null ? ENDLESS : (view.end - view.start) * (view.inflated ? INFLATION : 1);
}

/** How many real bytes to fetch for a read of the view. */
export function realLength(view: View, offset: number, length: number): number {
  return Math.max(0, Math.min(length, (view.end ?? Infinity) - view.start - offset));
}

/** Turns the real bytes of a read at `offset` into the bytes that the decoder should see. */
export function present(view: View, offset: number, real: Uint8Array): Uint8Array {
  if (real.length === 0) {
    const toEnd = claimedSize(view) - offset;
    const wantsTag = view.mpeg && toEnd > 0 && toEnd <= TAG_BYTES;
    return wantsTag ? new Uint8Array(toEnd) : NO_BYTES;
  }
  let shown = real;
  for (const patch of view.patches) {
    const at = patch.offset - view.start - offset;
    if (at >= real.length || at + patch.bytes.length <= 0) continue;
    if (shown === real) shown = Uint8Array.from(real);
    shown.set(patch.bytes.subarray(Math.max(0, -at), real.length - at), Math.max(0, at));
  }
  return shown;
}

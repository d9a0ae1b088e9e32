import { layoutOfMask, MASK_SPEAKERS } from "../fold_down.ts";
import { unsigned } from "./binary.ts";

const USES_DESCRIPTIONS = 0;
const USES_BITMAP = 1;
const DESCRIPTION_BYTES = 20;

/** The speakers for each of Core Audio's layout tags, keyed by the tag's upper 16 bits. */
// deno-fmt-ignore
const TAGS: Record<number, string> = {
  108: "LRlr", 109: "LRlrC", 110: "LRlrCc", 111: "LRlrCcLR", 113: "LRC", 114: "CLR",
  115: "LRCc", 116: "CLRc", 117: "LRClr", 118: "LRlrC", 119: "LCRlr", 120: "CLRlr",
  121: "LRC-lr", 122: "LRlrC-", 123: "LCRlr-", 124: "CLRlr-", 125: "LRC-lrc", 126: "LRC-lrLR",
  127: "CLRLRlr-", 128: "LRC-<>lr", 129: "LRlrC-LR", 130: "LRC-lrLR", 131: "LRc", 132: "LRlr",
  133: "LR-", 134: "LR-c", 135: "LR-lr", 136: "LRC-", 137: "LRC-c", 138: "LRlr-",
  139: "LRlrCc", 140: "LR<>Clr", 141: "CLRlrc", 142: "CLRlrc-", 143: "CLR<>lr", 144: "CLRlrlrc",
};

/**
 * Channel labels 1 to 18 follow the bits of a WAV mask. These further labels are the rear pair, the
 * wide pair and a second LFE.
 */
const MORE_LABELS: Record<number, string> = { 33: "l", 34: "r", 35: "L", 36: "R", 37: "-" };

/** Reads the channel layout chunk of an AIFF or CAF file. */
export function appleLayout(chunk: Uint8Array): string | null {
  const kind = unsigned(chunk, 0, 2, "big");
  if (kind === USES_BITMAP) return layoutOfMask(unsigned(chunk, 4, 4, "big"));
  if (kind !== USES_DESCRIPTIONS) return TAGS[kind] ?? null;
  let layout = "", hasRear = false;
  for (let at = 12; at + DESCRIPTION_BYTES <= chunk.length; at += DESCRIPTION_BYTES) {
    const label = unsigned(chunk, at, 4, "big");
    const speaker = MASK_SPEAKERS[label - 1] ?? MORE_LABELS[label];
    if (!speaker) return null;
    hasRear ||= label === 33;
    layout += label === 5 ? "(" : label === 6 ? ")" : speaker;
  }
  // The surround pair is at the back, unless there is a rear pair behind it.
  return layout.replaceAll("(", hasRear ? "<" : "l").replaceAll(")", hasRear ? ">" : "r");
}

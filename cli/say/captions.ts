import { printable } from "../../src/support/text.ts";

export interface Cue {
  text: string;
  startMs: number;
}

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

function clock(ms: number, decimalMark: string): string {
  const hours = String(Math.floor(ms / 3_600_000)).padStart(2, "0");
  return hours + new Date(Math.round(ms)).toISOString().slice(13, 23).replace(".", decimalMark);
}

/** Writes WebVTT or SubRip, with each cue shown until the next begins. */
export function captionsOf(cues: Cue[], lengthMs: number, isVtt: boolean): string {
  const blocks = cues.map(({ text, startMs }, i) => {
    const times = [startMs, cues[i + 1]?.startMs ?? lengthMs].map((ms) =>
      clock(ms, isVtt ? "." : ",")
    );
    // SubRip has no escapes, so there only what would be read as a line of times is changed.
    const safe = isVtt
      ? text.replace(/[&<>]/g, (mark) => ESCAPES[mark]!)
      : text.replaceAll("-->", "→");
    return `${i + 1}\n${times.join(" --> ")}\n${printable(safe)}\n`;
  });
  return [...isVtt ? ["WEBVTT\n"] : [], ...blocks].join("\n");
}

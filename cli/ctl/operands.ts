import { resolve } from "node:path";
import { LIMITS } from "../../src/api/limits.ts";
import { exists } from "../../src/support/exists.ts";
import { quote } from "../../src/support/text.ts";
import { decodeText } from "../../src/support/text_file.ts";
import { UsageError } from "../flags/arguments.ts";
import { parseTime } from "../flags/values.ts";

/** Parses a volume, which is either a level or a step up or down from `current`. */
export function levelOf(text: string, current = 0): number {
  const [, sign, digits, percent] = /^(up:|down:|)(\d+\.?\d*|\.\d+)(%?)$/.exec(text) ?? [];
  const number = Number(digits) / (percent ? 100 : 1);
  if (!(number <= 1)) {
    throw new UsageError(
      `${quote(text)} is not a volume from 0 to 1, such as 0.4 or 40%, or up:STEP or down:STEP.`,
    );
  }
  const level = sign ? current + (sign === "up:" ? 1 : -1) * number : number;
  return Math.max(0, Math.min(1, Math.round(1e6 * level) / 1e6));
}

export function lengthOf(text: string): number {
  const ms = parseTime(text);
  if (ms === null) throw new UsageError(`${quote(text)} is not a time such as 45m, 90s or 1:30.`);
  return ms;
}

export function factorOf(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)x?$/.test(text)) return parseFloat(text);
  throw new UsageError(`${quote(text)} is not a speed such as 1.5.`);
}

/** The server has a working folder of its own, so a file here is named by its whole path. */
export function sourceOf(text: string): string {
  return exists(text) ? resolve(text) : text;
}

async function standardInput(): Promise<string> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of Deno.stdin.readable) {
    if ((size += chunk.length) > LIMITS.body_bytes) {
      throw new Error(`The text is over the limit of ${LIMITS.body_bytes >> 20} MB.`);
    }
    chunks.push(chunk);
  }
  return decodeText(await new Blob(chunks).bytes());
}

/** How a parameter of each kind is read from the command line. Any other kind is plain text. */
export const PARSERS: Record<string, (text: string) => unknown> = {
  flag: () => true,
  trackIndex: Number,
  level: (text) => levelOf(text),
  milliseconds: lengthOf,
  snoozeLength: lengthOf,
  announcementDelay: lengthOf,
  mediaSpeed: factorOf,
  speechSpeed: factorOf,
  source: sourceOf,
  speech: (text) => text === "-" ? standardInput() : text,
};

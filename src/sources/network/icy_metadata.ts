// A station that is asked for titles puts a block of metadata after every `icy-metaint` bytes of
// sound.
import { guessText } from "../../support/guess_text.ts";
import type { Puller } from "../../support/threads/puller.ts";
import { concatenate, NO_BYTES } from "../decode/bytes/byte_source.ts";

/** A block's first byte gives its length, in units of this many bytes. */
const LENGTH_UNIT = 16;

/**
 * Finds the title in a metadata block. Nothing in a block is escaped, so a title ends only at the
 * next field or the block's end.
 */
function titleIn(block: Uint8Array): string | null {
  const end = block.indexOf(0),
    raw = String.fromCharCode(...end < 0 ? block : block.subarray(0, end));
  // The title is decoded alone, since the fields around it would mislead the guess of its code page.
  const title = /StreamTitle='(.*?)'(?:;\w+='|;?\s*$)/is.exec(raw)?.[1] ?? "";
  return guessText(Uint8Array.from(title, (character) => character.charCodeAt(0))).trim() || null;
}

/**
 * Strips the metadata blocks from a station's body. `titled` gets each title just before the sound
 * that follows it.
 */
export function withoutMetadata(
  body: Puller<Uint8Array>,
  interval: number,
  titled: (title: string) => void,
): Puller<Uint8Array> {
  let held = NO_BYTES, untilBlock = interval;
  async function hold(count: number): Promise<boolean> {
    for (
      let chunk;
      held.length < count;
      held = held.length > 0 ? concatenate([held, chunk]) : chunk
    ) {
      if (!(chunk = await body.pull())) return false;
    }
    return true;
  }
  return {
    async pull() {
      if (untilBlock === 0) {
        if (!await hold(1)) return null;
        const length = 1 + LENGTH_UNIT * held[0]!;
        if (!await hold(length)) return null;
        const title = titleIn(held.subarray(1, length));
        if (title) titled(title);
        held = held.subarray(length);
        untilBlock = interval;
      }
      if (!await hold(1)) return null;
      const sound = held.subarray(0, untilBlock);
      held = held.subarray(sound.length);
      untilBlock -= sound.length;
      return sound;
    },
    cancel: () => body.cancel(),
  };
}

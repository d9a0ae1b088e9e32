// The real splitter and pacer, against a model whose speed is given and a clock that only it moves.
import { Pacer } from "../../../src/sources/speech/pacer.ts";
import { PAUSE_SECONDS } from "../../../src/sources/speech/text/sentences.ts";
import { Splitter } from "../../../src/sources/speech/text/splitter.ts";
import { above, assert, below } from "../../support/assert.ts";

const PARAGRAPH =
  "The storm had passed by morning, leaving the harbour quiet and the streets clean. " +
  "Fishermen checked their boats for damage while children searched the beach. " +
  "By noon the market was open again, and the smell of fresh bread drifted across the square. " +
  "Nobody spoke of the night. ";

/** Gives when the sound began, and each wait after that with the break that it came at. */
function perform(text, workAt) {
  let now = 0, heardAt = null, held = 0, last = null;
  performance.now = () => 1000 * now;
  try {
    const pacer = new Pacer(1, () => 0), splitter = new Splitter(undefined, pacer);
    const result = { beganAt: null, waits: [] };
    const release = (ends) => {
      if (heardAt === null) result.beganAt = now;
      else if (now > heardAt) result.waits.push({ seconds: now - heardAt, after: last });
      [heardAt, held, last] = [Math.max(now, heardAt ?? 0) + held, 0, ends];
    };
    splitter.push(text);
    for (let piece; (piece = splitter.next(true));) {
      const work = workAt(now), seconds = piece.text.length / 18 + PAUSE_SECONDS[piece.ends];
      now += work * (piece.text.length / 18 + 0.75);
      held += seconds;
      pacer.measure(work);
      if (pacer.admits(piece, seconds, () => splitter.upcoming())) release(piece.ends);
    }
    if (held > 0) release("paragraph");
    return result;
  } finally {
    delete performance.now;
  }
}

const longest = ({ waits }) => Math.max(0, ...waits.map(({ seconds }) => seconds));

Deno.test("a quick machine begins with its first piece, and a slower one gathers just enough", () => {
  for (const work of [0.3, 0.5, 0.6]) {
    const result = perform(PARAGRAPH.repeat(3), () => work);
    below(result.beganAt, 2.6 * work, `the start at ${work}`);
    below(longest(result), 0.3, `a wait at ${work}`);
  }
  for (const work of [0.7, 0.8, 0.88, 0.95, 1.2]) {
    below(longest(perform(PARAGRAPH, () => work)), 0.5, `a wait at ${work}`);
  }
});

Deno.test("a load that comes in the middle makes no long wait", () => {
  for (const from of [1, 3, 6, 12, 25]) {
    const result = perform(PARAGRAPH.repeat(5), (now) => now < from ? 0.4 : 0.65);
    below(longest(result), 0.55, `a wait with a load from ${from} s`);
  }
});

Deno.test("a machine that is slower than real time starts later, and waits only between sentences", () => {
  const { beganAt, waits } = perform(PARAGRAPH.repeat(6), () => 1.6);
  above(beganAt, 10);
  below(beganAt, 60);
  assert.deepEqual([...new Set(waits.map(({ after }) => after))], ["sentence"]);
});

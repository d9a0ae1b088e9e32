import * as fc from "npm:fast-check@^5.0.1";
import { LIMITS, NullBackend, SonicEngine } from "../../../mod.ts";
import { piecesOf } from "../../../src/sources/speech/text/pieces.ts";
import { MAX_PIECE, Splitter } from "../../../src/sources/speech/text/splitter.ts";
import { decodeTextStream } from "../../../src/support/text_file.ts";
import { pullFrom } from "../../../src/support/threads/puller.ts";
import { above, assert, below, fails } from "../../support/assert.ts";

const SEEDED = { seed: 5, numRuns: 300 };

function split(...chunks) {
  const splitter = new Splitter();
  const pieces = [];
  for (const chunk of [...chunks, null]) {
    if (chunk !== null) splitter.push(chunk);
    for (let piece; (piece = splitter.next(chunk === null));) pieces.push(piece);
  }
  return pieces;
}
const spoken = (...chunks) => split(...chunks).map(({ text }) => text).join(" ");

Deno.test("text is read as a person would read it", () => {
  for (
    const [written, said] of [
      ["Thanks @sam\nThe build is green.", "Thanks @sam. The build is green."],
      [
        "The report that you asked for is now at https://www.example.com/a_b\nRead it.",
        "The report that you asked for is now at example dot com slash a b. Read it.",
      ],
      [
        "Dr. J. Smith, i.e. Prof. Lee vs. Mt. Fuji.",
        "Doctor J Smith, that is Professor Lee versus Mount Fuji.",
      ],
      ["St. Louis has a Main St. too.", "Saint Louis has a Main Street too."],
      [
        "## Plan\n\n1. **Build** it\n2. Run `main.ts`\n- [x] _done_",
        "Plan. one, Build it. two, Run main dot ts. done.",
      ],
      ["See [the docs](https://a.io/x_(y)) and ![a cat](c.png).", "See the docs and a cat."],
      ["| A | B |\n|---|--:|\n| one | two |", "A, B. one, two."],
      ["```ts\nlet a = b\n```\n---\n> Quoted<br>text &amp; more", "let a = b. Quoted text & more."],
      [
        "A List<string> when n >= 3, or 2*3.",
        "A List string when n at least three, or two times three.",
      ],
      ["It&#8217;s done&hellip; at the caf&eacute;", "It’s done… at the café."],
      ["---\ntitle: Notes\ntags: a, b\n---\nGood morning.", "Good morning."],
      ["---\nNot front matter: it is a rule.", "Not front matter: it is a rule."],
      ["Hi.\n<!-- Not. This. -->\n<style>p {}</style>\nThere.", "Hi. There."],
      ["We have 12\u202f000 users.", "We have twelve thousand users."],
      ["\x1b[1;32mPassed\x1b[0m in colour", "Passed in colour."],
      ["✅ Done 👩‍👩‍👧 now 🇬🇧👍🏽!", "Done now!"],
      ["\ufeffcut\0here and 𝐛𝐨𝐥𝐝", "cut here and bold."],
      [
        "This line was wrapped by an editor when it reached\r\nLondon, as lines are.",
        "This line was wrapped by an editor when it reached London, as lines are.",
      ],
    ]
  ) {
    assert.equal(spoken(written), said);
    assert.equal(spoken(...written), said, "a character at a time");
  }
});

Deno.test("the first piece is a short clause, and each piece says what pause follows it", () => {
  const text = "When it had passed, the harbour lay quiet under a low grey sky.\n\nYes. No.";
  assert.deepEqual(split(text).map(({ text, ends }) => ({ text, ends })), [
    { text: "When it had passed,", ends: "clause" },
    { text: "the harbour lay quiet", ends: "word" },
    { text: "under a low grey sky.", ends: "paragraph" },
    { text: "Yes. No.", ends: "sentence" },
  ]);
  for (const words of ["and on it went ", "it goes on and on ", "No, not that. ", "one, two, "]) {
    const lengths = split(words.repeat(200)).map(({ text }) => text.length);
    below(lengths[0], 25);
    // Each is made while the earlier ones play, so it may grow only by degrees. But it must grow.
    lengths.slice(1).forEach((length, i) =>
      below(length, 2 * Math.max(...lengths.slice(0, i + 1)) + 10)
    );
    above(Math.max(...lengths.slice(0, 10)), 250);
  }
  assert.equal(split("Your meeting with the design team starts in ten minutes.").length, 1);
});

Deno.test("no word is lost, repeated or moved, whatever lies between words and however it arrives", () => {
  const word = fc.stringMatching(/^zq[a-z]{1,9}$/);
  const between = fc.constantFrom(
    ...[
      " ",
      " ",
      " ",
      " ",
      ". ",
      ", ",
      "\n",
      "\r\n",
      "\n\n",
      "? ",
      "... ",
      " — ",
      " (",
      ") ",
      ' "',
      "\t",
    ],
    ...[
      " **",
      "** ",
      " `",
      "\n- ",
      "\n12. ",
      "\n# ",
      "\n> ",
      " | ",
      "\n```\n",
      " [",
      "](http://a.b/c) ",
    ],
    ...[" @", " https://", " e.g. ", " Dr. ", " $5 ", " 🎉 ", "。", " < ", "> ", "\0", " \ud83d "],
  );
  const parts = fc.array(fc.tuple(word, between), { maxLength: 300, size: "max" });
  fc.assert(
    fc.property(parts, fc.integer({ min: 1, max: 700 }), (parts, size) => {
      const text = parts.flat().join("");
      const chunks = text.match(new RegExp(`[^]{1,${size}}`, "g")) ?? [];
      assert.deepEqual(spoken(...chunks).match(/zq[a-z]+/g) ?? [], parts.map(([word]) => word));
    }),
    SEEDED,
  );
});

Deno.test("any text at all ends, in pieces that the model can take", () => {
  const anything = fc.string({ unit: "binary", maxLength: 400, size: "max" });
  const run = fc.tuple(fc.string({ maxLength: 4 }), fc.nat(3000)).map(([unit, count]) =>
    unit.repeat(count)
  );
  fc.assert(
    fc.property(
      fc.array(fc.oneof(anything, run, fc.lorem({ maxCount: 200 })), { maxLength: 4 }),
      (chunks) => {
        for (const { text } of split(...chunks)) {
          assert.ok(text.length <= MAX_PIECE && /[\p{L}\p{N}]/u.test(text), text);
          assert.ok(text.isWellFormed() && !/\p{Cc}/u.test(text), text);
        }
      },
    ),
    SEEDED,
  );
});

Deno.test("a text at the limit is read whole, even with no space in it", async () => {
  for (const unit of ["word ", "w"]) {
    const text = unit.repeat(LIMITS.text_characters / unit.length);
    const pieces = await Array.fromAsync(piecesOf(text), ({ text }) => text);
    assert.ok(pieces.join("").replace(/[ .]/g, "") === text.replaceAll(" ", ""));
  }
});

Deno.test("a stream's sentence is given while the stream rests, and a half sentence is not", async () => {
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  const pieces = piecesOf(pullFrom(readable));
  writer.write("It is ready.");
  assert.equal((await pieces.next()).value.text, "It is ready.");
  writer.write(" And th");
  setTimeout(() => (writer.write("en some"), writer.close()), 600);
  assert.deepEqual(await Array.fromAsync(pieces, ({ text }) => text), ["And then some."]);
});

Deno.test("text is decoded as it arrives, however it was saved and wherever it is cut", async () => {
  const text = "Café costs £5 — “yes”.";
  const utf16 = (mark) =>
    new Uint8Array(Uint16Array.from(mark + text, (c) => c.charCodeAt(0)).buffer);
  const swapped = (bytes) => bytes.map((_, i) => bytes[i ^ 1]);
  const legacy = Uint8Array.from("Caf\xe9 costs \xa35 \x97 \x93yes\x94.", (c) => c.charCodeAt(0));
  const utf8 = (mark) => new TextEncoder().encode(mark + text);
  for (
    const bytes of [
      utf8(""),
      utf8("\ufeff"),
      utf16(""),
      utf16("\ufeff"),
      swapped(utf16("\ufeff")),
      legacy,
    ]
  ) {
    for (const size of [1, 3, 100]) {
      const chunks = Array.from(
        { length: Math.ceil(bytes.length / size) },
        (_, i) => bytes.slice(i * size, (i + 1) * size),
      );
      assert.equal((await Array.fromAsync(decodeTextStream(chunks))).join(""), text);
    }
  }
});

Deno.test("text that cannot be spoken, and an unknown voice, are refused by name", async () => {
  await using engine = new SonicEngine(new NullBackend());
  const say = (fields) =>
    engine.play({ kind: "synthesis", engine: "kokoro", text: "Hi", ...fields });
  for (const text of ["", " \n", "...", "---\n```\n```", "🎉"]) {
    await fails(say({ text }), "synthesis_validation_failed", "nothing to say");
  }
  await fails(
    say({ text: "a".repeat(LIMITS.text_characters + 1) }),
    "synthesis_validation_failed",
    "1000000",
  );
  await fails(say({ text: undefined }), "synthesis_validation_failed", "source.text");
  await fails(say({ speed: 3 }), "synthesis_validation_failed", "source.speed", "3");
  await fails(say({ text: "[pause:1s]" }), "synthesis_validation_failed", "nothing to say");
  await fails(say({ text: "Hi [pause:61s]" }), "synthesis_validation_failed", "60 s at most");
  await fails(say({ voice: "af_heart(0)+af_sky" }), "synthesis_validation_failed", "weight");
  await fails(say({ voice: "af_sky+".repeat(9) }), "synthesis_validation_failed", "8 voices");
  await fails(say({ voice: "af_heart+af_skye" }), "synthesis_voice_not_found", '"af_sky"');
  await fails(say({ engine: "piper" }), "synthesis_validation_failed", '"piper"');
  await fails(say({ voice: "af_hart" }), "synthesis_voice_not_found", 'Did you mean "af_heart"?');
  await fails(say({ voice: "George" }), "synthesis_voice_not_found", '"bm_george"');
  assert.deepEqual(await engine.list_playbacks(), []);
});

import { zipSync } from "npm:fflate@^0.8.4";
import { readDocument } from "../../cli/say/documents/document.ts";
import { LIMITS } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { epub } from "../support/epub.ts";
import { bytesOf, Folder, wav } from "../support/files.ts";
import { CLI, finish, sonal, start } from "../support/process.ts";
import { noise } from "../support/signals.ts";

const CHAPTERS = [["The Shore", "<p>It began.</p>"], [
  "Home &amp; Dry",
  "<h1>II</h1><p>It ended.</p>",
]];

Deno.test("a page is read without its tags, styles, scripts and menus, in any encoding", async () => {
  using folder = new Folder();
  const page = `<!DOCTYPE html><html><head><title>Notes</title><style>b{margin:0}</style></head>
    <body><nav><a>Home</a></nav><script>if (a < b) alert("<p>no</p>")</script>
    <h1>Good <b>morn</b>ing</h1><p>One line,
    wrapped.<span hidden>Secret.</span><p>Caf&eacute; time<ul><li>Tea<li>Toast</ul>
    <table><tr><td>Left<td>Right</table></body></html>`;
  const said = "Good morning.\nOne line, wrapped.\nCafé time.\nTea. Toast.\nLeft, Right.\n";
  const fromFile = await sonal(["say", "--words", "--file", folder.write("page.txt", page)]);
  const fromPipe = await sonal(["say", "--words", "-"], { input: bytesOf(page) });
  assert.deepEqual([fromFile.stdout, fromPipe.stdout], [said, said]);

  const greek = bytesOf('<html><meta charset="iso-8859-7"><p>\xe1\xe2</p></html>');
  assert.equal((await readDocument(folder.write("greek.html", greek))).content, "αβ");
  const readme = '<p align="center">Logo</p>\n\n# One\n\nText.\n\n```\n# not\n```\n# Two\n<br>';
  const { content, chapters } = await readDocument(folder.write("README.md", readme));
  assert.deepEqual([content, chapters.map(({ title }) => title)], [readme, ["One", "Two"]]);
});

Deno.test("an EPUB is read in the order of its spine, with the chapters of its contents", async () => {
  using folder = new Folder();
  for (const version of [2, 3]) {
    assert.deepEqual(await readDocument(folder.write("book.bin", epub(CHAPTERS, { version }))), {
      title: "A Voyage",
      content: "It began.\n\n# II\n\nIt ended.\n\n",
      chapters: [{ title: "The Shore", offset: 0 }, { title: "Home & Dry", offset: 11 }],
    });
  }
});

Deno.test("what is not text is refused by name, and so is a zip that unpacks too far", async () => {
  using folder = new Folder();
  const random = crypto.getRandomValues(new Uint8Array(5000)).fill(65, 0, 8);
  const huge = epub(CHAPTERS, { more: { "big.xhtml": new Uint8Array(LIMITS.unpacked_bytes + 1) } });
  // Both of the zip's records of that size are made to say 1.
  const lying = huge.slice(), view = new DataView(lying.buffer);
  for (let at = 0; at < lying.length - 4; at++) {
    if (view.getUint32(at, true) === LIMITS.unpacked_bytes + 1) view.setUint32(at, 1, true);
  }
  const refusals = [
    ["%PDF-1.7\n1 0 obj", /is a PDF\. Sonal reads text, Markdown, HTML and EPUB/],
    [wav(noise(500)), /is sound or video/],
    [random, /is not text/],
    [zipSync({ "word/document.xml": bytesOf("<a/>") }), /not an EPUB/],
    [epub(CHAPTERS, { more: { "book/text/part 0.xhtml": random } }), /encrypted/],
    [epub(CHAPTERS).subarray(0, 300), /cannot be read/],
    [huge, /unpacks to over 32 MB/],
    [lying, /unpacks to over 32 MB/],
  ];
  for (const [content, message] of refusals) {
    await assert.rejects(readDocument(folder.write("input", content)), message);
  }
  const piped = await sonal(["say", "-"], { input: random });
  assert.deepEqual([piped.code, /Standard input is not text/.test(piped.stderr)], [1, true]);
});

Deno.test("a file's name as the text hints at --file, and --words ends with its reader", async () => {
  using folder = new Folder();
  folder.write("notes.md", "Hi.");
  const { stderr } = await sonal(["say", "--words", "notes.md"], { cwd: folder.path });
  assert.match(stderr, /--file "notes\.md"/);

  const child = start(CLI, ["say", "--words", "-"], { stdin: "piped" });
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(bytesOf("On it goes. ")) });
  const feeding = endless.pipeTo(child.stdin).catch(() => {});
  const reader = child.stdout.getReader();
  await reader.read();
  await reader.cancel();
  const ended = finish({
    output: async () => ({ ...await child.status }),
    kill: () => child.kill(),
  });
  assert.equal((await ended).code, 0);
  await Promise.all([feeding, child.stderr.cancel()]);
});

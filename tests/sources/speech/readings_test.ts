import { respeller } from "../../../src/sources/speech/pronunciations.ts";
import { piecesOf } from "../../../src/sources/speech/text/pieces.ts";
import { above, assert } from "../../support/assert.ts";
import { Folder } from "../../support/files.ts";
import { sonal } from "../../support/process.ts";

const spoken = async (text, reading) =>
  (await Array.fromAsync(piecesOf(text, reading), ({ text }) => text)).join(" ");

Deno.test("each sentence of the table is read as it should be", async () => {
  const lines = Deno.readTextFileSync(new URL("readings.txt", import.meta.url)).split("\n").filter((
    line,
  ) => /^[^#]/.test(line));
  above(lines.length, 200);
  const wrong = [];
  for (const line of lines) {
    const [written, right = written] = line.split(" => "), said = await spoken(written);
    if (said !== right) wrong.push(`${written} => ${said}`);
  }
  assert.deepEqual(wrong, []);
});

Deno.test("a British voice takes the day first, and no English rule touches another language", async () => {
  assert.equal(
    await spoken("Due 3/4/2026.", { language: "en-gb" }),
    "Due April third, twenty twenty-six.",
  );
  assert.equal(
    await spoken("Il a lu Mr. Darcy, e.g. hier.", { language: "fr-fr" }),
    "Il a lu Mr. Darcy, e.g. hier.",
  );
});

Deno.test("the other languages read their own signs, ranges, dates, times, money and titles", async () => {
  const lines = Deno.readTextFileSync(new URL("foreign_readings.txt", import.meta.url)).split("\n")
    .filter((line) => /^[^#]/.test(line));
  above(lines.length, 25);
  for (const line of lines) {
    const [, language, written, right] = /^(\S+) (.*) => (.*)$/.exec(line);
    assert.equal(await spoken(written, { language }), right);
  }
});

Deno.test("say --words needs no model, and takes pronunciations from a file and from the option", async () => {
  using folder = new Folder();
  const saved =
    "\ufeff# Names\r\nnginx = engine x\r\nSiobha\u0301n=shiv-awn\r\nC# = C sharp\r\nUS\tyou ess\r\nk8s = cube\r\nnonsense\r\n";
  folder.write(
    "pronunciations.txt",
    new Uint8Array(Uint16Array.from(saved, (c) => c.charCodeAt(0)).buffer),
  );
  const { code, stdout, stderr } = await sonal(
    [
      "say",
      "--words",
      "--pronounce",
      "k8s=kates $&",
      "NGINX, not nginxes, took 5s for Siobhán's C# on k8s in the US for us.",
    ],
    {
      permissions: ["--allow-read", "--allow-env"],
      env: { STILLPOINT_DATA_PATH: folder.path, SONAL_MODEL_PATH: folder.path },
    },
  );
  assert.deepEqual([code, stdout], [
    0,
    "engine x, not nginxes, took five seconds for shiv-awn's C sharp on kates $& in the you ess for us.\n",
  ]);
  assert.match(stderr, /^sonal: Line 7 of .* is left out/);
});

Deno.test("of thousands of pronunciations, the longest that fits whole words is used, once", async () => {
  const many = Array.from({ length: 4990 }, (_, i) => [`w${i}`, `word ${i}`]);
  const few = { new: "noo", "New York": "N Y", york: "new", "o'neil": "oh neel", ".net": "dotnet" };
  const respell = await respeller({ ...Object.fromEntries(many), ...few }, assert.fail);
  assert.equal(
    respell("New York, new york, New Yorker, O’Neil, (.NET), asp.net, w49, w4989, w4990"),
    "N Y, noo new, noo Yorker, oh neel, (dotnet), asp.net, word 49, word 4989, w4990",
  );
});

import { needs } from "../../scripts/lib/testing/needs.ts";
import { above, assert, below, near, until } from "../support/assert.ts";
import { epub } from "../support/epub.ts";
import { Folder, reference } from "../support/files.ts";
import { CLI, sonal, start } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { left, peak, RATE, rms } from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";

Deno.test("a book becomes an M4B whose chapters and captions lie where its speech begins", async () => {
  needs("model");
  using folder = new Folder();
  const chapters = [["The Shore", "<p>Yes. Go. It cost $5 &lt; 6.</p>"], [
    "Home; Dry",
    "<p>It ended.</p>",
  ]];
  const [book, out, captions] = [
    folder.write("a.epub", epub(chapters)),
    folder.at("a.m4b"),
    folder.at("a.vtt"),
  ];
  const { code, stderr } = await sonal([
    "say",
    "--file",
    book,
    "--out",
    out,
    "--captions",
    captions,
  ]);
  assert.deepEqual([code, folder.names.sort()], [0, ["a.epub", "a.m4b", "a.vtt"]], stderr);

  const cues = [...Deno.readTextFileSync(captions).matchAll(/^00:00:([\d.]+) --> .*\n(.*)/gm)];
  assert.deepEqual(cues.map((cue) => cue[2]), ["Yes.", "Go.", "It cost $5 &lt; 6.", "It ended."]);
  const sound = left(reference(out, "-ar", `${RATE}`, "-ac", "2"));
  const span = (from, to) => sound.subarray(Math.round(from * RATE), Math.round(to * RATE));
  for (const { 1: start, 2: text } of cues.slice(1)) {
    below(rms(span(start - 0.06, start - 0.01)), 0.01, `the lull before "${text}"`);
    above(peak(span(Number(start), Number(start) + 0.5)), 0.05, `the start of "${text}"`);
  }
  const args = ["-v", "error", "-show_chapters", "-show_format", "-of", "json", out];
  const probed = JSON.parse(
    new TextDecoder().decode(new Deno.Command("ffprobe", { args }).outputSync().stdout),
  );
  assert.deepEqual(probed.chapters.map(({ tags }) => tags.title), ["The Shore", "Home; Dry"]);
  assert.equal(probed.format.tags.title, "A Voyage");
  near(Number(probed.chapters[1].start_time), Number(cues[3][1]), 0.01);
});

Deno.test("--out - writes a WAV to a pipe, and ends quietly when that is closed", async () => {
  needs("model");
  using folder = new Folder();
  const child = start(CLI, ["say", "This goes on. ".repeat(2000), "--out", "-", "--bits", "16"]);
  const parts = [];
  for await (const part of child.stdout) {
    if (parts.push(part) && parts.reduce((sum, { length }) => sum + length, 0) > 4 * RATE) break;
  }
  const { code } = await child.status, log = await new Response(child.stderr).text();
  assert.deepEqual([code, log.replace(/^Rendered.*\n/gm, "")], [0, ""]);
  above(rms(reference(folder.write("a.wav", await new Blob(parts).bytes()))), 0.02);
});

Deno.test("a terminal shows the sentence, and its keys pause, skip and go back", async () => {
  needs("model");
  await using pulse = await Pulse.start("a");
  const text =
    "First comes 1 long sentence, which goes on for a good while yet. Second is here. Third.";
  using terminal = new Terminal(pulse.folder, ["say", "--file", pulse.folder.write("a.txt", text)]);
  await terminal.shows(/Reading\nFirst comes 1 long sentence[^]* 0%/);
  terminal.press("Space");
  await until(async () => peak(await pulse.a.next(0.8)) === 0);
  terminal.press("Right", "Right");
  await terminal.shows(/Paused\nThird\.[^]* 93%/);
  terminal.press("Left");
  await terminal.shows(/Paused\nSecond is here\./);
  const from = pulse.a.frames;
  terminal.press("Space");
  await terminal.shows(/^exit 0 restored$/);
  const heard = left(pulse.a.samples(from)), isLoud = (sample) => Math.abs(sample) > 0.02;
  assert.ok(heard.some(isLoud));
  below(heard.filter(Boolean).length / RATE, 3, "the seconds of speech");
});

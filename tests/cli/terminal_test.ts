import { assert, near, until } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { Folder } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { peak, RATE, tone } from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";

Deno.test("play in a terminal", async (t) => {
  await using pulse = await Pulse.start("a", "b");
  using folder = new Folder();
  const long = folder.wav(tone(440, 120 * 8000, { rate: 8000 }), { rate: 8000 }, "long.wav");
  const tagged = folder.encode(
    long,
    "tagged.flac",
    "-metadata",
    "title=Rain\x1b[2J 雨",
    "-metadata",
    "artist=Cloud",
  );
  const heard = (level) =>
    until(
      async () => Math.abs(peak(await pulse.a.next(0.1)) - level) < 0.005,
      `a level of ${level}`,
    );

  await t.step("shows the title, progress and level, and obeys each key", async () => {
    using terminal = new Terminal(folder, ["play", tagged, long]);
    await terminal.shows(
      /^Playing {2}Cloud – Rain\ufffd\[2J 雨 {2}1\/2\n0:0\d [━─]+ 2:00\nL ■+·+ {2}R ■+·+ {2}volume 100%\n/,
    );
    assert.ok(terminal.screen("-e").includes("\x1b[36m"));
    await heard(0.5);
    terminal.press("Down", "Down", "Down", "Up");
    await heard(0.45);
    terminal.press("Space");
    await heard(0);
    terminal.press(...Array(13).fill("Right"), "Left");
    await terminal.shows(/^Paused.*\n1:\d\d ━/);
    terminal.press("p");
    await terminal.shows(/^Playing.*\n0:0\d /);
    terminal.press("h");
    await terminal.shows(/^Paused/);
    terminal.press("n");
    await terminal.shows(/^Playing {2}long.wav {2}2\/2/);
    terminal.press("s");
    await terminal.shows(/^Stopped/);
    await heard(0);
    terminal.press("b");
    await terminal.shows(/^Playing .* 1\/2/);
    terminal.press("q");
    assert.match(await terminal.shows(/exit/), /^Stopped at 0:0\d in Cloud[^]*\nexit 0 restored$/);
    assert.ok(terminal.cursorVisible);
  });

  await t.step("honours NO_COLOR, and restores the terminal however it is ended", async () => {
    for (
      const [end, status] of [[(terminal) => terminal.press("C-c"), 130], [
        (terminal) => terminal.signal("TERM"),
        143,
      ]]
    ) {
      using terminal = new Terminal(folder, ["play", long], { NO_COLOR: "1" });
      await terminal.shows(/q quit/);
      assert.ok(!terminal.screen("-e").includes("\x1b"));
      end(terminal);
      assert.equal(
        (await terminal.shows(/exit/)).replace(/0:0\d/g, "T"),
        `Stopped at T in long.wav. To carry on, play it again with --start T.\nexit ${status} restored`,
      );
      assert.ok(terminal.cursorVisible);
    }
  });

  await t.step("steps through a book's chapters, seeks far while paused, and resumes", async () => {
    const path = book(folder, "book.flac", [0, 300, 1500], 1800);
    const env = { STILLPOINT_DATA_PATH: folder.at("data") };
    using terminal = new Terminal(folder, ["play", path], env);
    await terminal.shows(/^Playing {2}book.flac\nPart 1 {2}1\/3\n[^]*\{\} 10 min[^]*n next/);
    terminal.press("Space", "n");
    await terminal.shows(/^Paused.*\nPart 2 {2}2\/3\n5:00 /);
    terminal.press("}", "]", "]", "[");
    await terminal.shows(/^Paused.*\nPart 2 {2}2\/3\n16:00 /);
    terminal.press("}", "}", "}");
    await terminal.shows(/^Paused.*\nPart 3 {2}3\/3\n29:55 /);
    terminal.press("b", "b", "]");
    await terminal.shows(/^Paused.*\nPart 2 {2}2\/3\n6:00 /);
    terminal.press("q");
    assert.equal(
      await terminal.shows(/exit/),
      "Stopped at 6:00 in book.flac (Part 2). To carry on, play it again with --resume.\nexit 0 restored",
    );
    using again = new Terminal(folder, ["play", path, "--resume"], env);
    await again.shows(/^Playing.*\nPart 2 {2}2\/3\n6:0\d /);
  });

  await t.step("is plain when piped, and --device takes a part of a name", async () => {
    const short = folder.wav(tone(440, RATE / 4), {}, "short.wav");
    assert.deepEqual(await sonal(["play", short, "--device", "nk b"]), {
      code: 0,
      stdout: "",
      stderr: "Playing short.wav (0:00)\n",
    });
    near(peak(await pulse.b.all()), 0.5, 1e-6);
    const ambiguous = await sonal(["play", short, "--device", "sink"]);
    assert.equal(ambiguous.code, 2);
    assert.match(ambiguous.stderr, /"Sink A", "Sink B"/);
    const devices = JSON.parse((await sonal(["devices", "--json"])).stdout);
    assert.deepEqual(devices.map(({ name, is_default }) => [name, is_default]), [["Sink A", true], [
      "Sink B",
      false,
    ]]);
  });
});

import { assert } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { bytesOf, Folder } from "../support/files.ts";
import { NO_DEVICE, sonal } from "../support/process.ts";
import { Served } from "../support/served.ts";

Deno.test("ctl says what it did with media, presets, stations and announcements", async () => {
  using folder = new Folder();
  const tale = book(folder, "books/tale.flac", [0, 20, 40], 60, {
    titles: ["One", "Two\x1b[2J", "Three"],
  });
  const flags = ["--allow-url", "--allow-dir", folder.at("books")];
  await using served = await Served.start(folder, flags, NO_DEVICE);
  const sentences = [
    ["pause", /^Nothing is playing\./],
    ["next", /No station, file or playlist is playing/, 1],
    ["add rain", /"heavy-rain"(?!.*train)|^Added/, 1],
    [`play ${tale}`, /^Playing "tale\.flac", chapter "One", 0:00 of 1:00\./],
    ["pause", /^Paused\./],
    ["next", /^Paused at "tale\.flac", chapter "Two\P{Cc}*", 0:20 of 1:00\./u],
    ["seek 0:45", /chapter "Three", 0:45 of/],
    ["speed 1.5", /^The speed is 1\.5×\./],
    ["volume media 40%", /^The media is at 40%\./],
    ["save Bed time", /^Saved the preset "Bed time"\./],
    ["remove media", /^Stopped the media\./],
    ["preset bed time", /^Playing "Bed time"\./],
    ["timer 45", /^The timer ends in 45 seconds, at \d\d:\d\d\./],
    ["say --in 25m --chime", /^It will be said in 25 minutes, at \d\d:\d\d\./],
    ["status", /media +"tale\.flac".*1\.5×, 40%\nsay +\w{4} at \d\d:\d\d: Tea is ready\./],
    ["cancel", /^The announcement is cancelled\./],
    ["station add http://127.0.0.1:1/live Night Owl", /^Saved the station "Night Owl"\./],
    ["station", /Night Owl +http:\/\/127\.0\.0\.1:1\/live/],
    ["snooze", /No alarm is ringing/, 1],
    ["next --chime", /--chime does not apply to next/, 2],
  ];
  for (const [line, pattern, status = 0] of sentences) {
    const { code, stdout, stderr } = await sonal(["ctl", ...line.split(" "), "--url", served.url], {
      input: bytesOf("Tea is ready.\n"),
    });
    assert.match(stdout + stderr, pattern, `${line}: ${stdout}${stderr}`);
    assert.equal(code, status, line);
  }
});

import { PresetStore } from "../../src/ambient/mod.ts";
import { assert, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { levelAt, RAIN_HZ, tonalRain } from "../support/mixing.ts";
import { NO_DEVICE, sonal } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { RATE, tone } from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";

const ownFolders = (folder) => ({
  STILLPOINT_DATA_PATH: folder.at("data"),
  STILLPOINT_CUSTOM_PATH: folder.at("custom"),
});

Deno.test("sonal mix shows its layers in a terminal, takes keys, and restores it", async () => {
  await using pulse = await Pulse.start("a");
  using terminal = new Terminal(pulse.folder, [
    "mix",
    "heavy-rain=0.6",
    "fireplace=0.3",
    "--duration",
    "45m",
  ], ownFolders(pulse.folder));
  await terminal.shows(/Mixing +4[45]:\d\d left\n› heavy-rain .* 60%\n +fireplace .* 30%\nL ■/);
  terminal.press("Down", "Right", "Right", "Space");
  await terminal.shows(/Paused[^]*› fireplace .* 40%/);
  terminal.press("Q");
  await terminal.shows(/^exit 0 restored$/);
});

Deno.test("with no operands you choose, mute, save, remove and set the timer", async () => {
  await using pulse = await Pulse.start("a");
  const { folder } = pulse, env = { ...ownFolders(folder), AMBIENT_WAVS_PATH: tonalRain(folder) };
  const hears = (level) =>
    until(async () => Math.abs(levelAt(await pulse.a.next(0.1), RAIN_HZ) - level) < 0.01);
  using terminal = new Terminal(folder, ["mix"], env);
  await terminal.shows(/^Add: ▏\n› Rainy Cabin +mix\n/);
  terminal.press("qqq");
  await terminal.shows(/Add: qqq▏\n +Nothing matches/);
  terminal.press("BSpace", "BSpace", "BSpace", "heavy r");
  await terminal.shows(/› Heavy Rain +Rain/);
  terminal.press("Enter");
  await hears(0.2);
  terminal.press("m");
  await terminal.shows(/› heavy-rain .* mute\n/);
  await hears(0);

  terminal.press("s", "Quiet Café", "Enter");
  await terminal.shows(/Saved the preset "Quiet Café"\./);
  const [{ layers }] = await new PresetStore(folder.at("data")).list();
  assert.deepEqual(layers, [{ soundId: "heavy-rain", volume: 0.5 }]);
  terminal.press("m");
  await hears(0.2);
  terminal.press("x");
  await terminal.shows(/Silent/);
  await hears(0);

  terminal.press("t");
  await terminal.shows(/Timer, such as/);
  terminal.press("Escape");
  await terminal.shows(/Silent/);
  terminal.press("a", "quiet caf", "Enter");
  await hears(0.2);
  terminal.press("t", "soon", "Enter", "t", "45", "Enter");
  await terminal.shows(/"soon" is not a time[^]*The timer ends in 45 minutes\.[^]*4[45]:\d\d left/);
  terminal.press("t", "1s", "Enter");
  await terminal.shows(/exit 0 restored$/);
});

Deno.test("a source that cannot be opened is named, and the rest and a preset's media play", async () => {
  using folder = new Folder();
  const env = { ...NO_DEVICE, ALSOFT_DRIVERS: "null", ...ownFolders(folder) };
  const mix = (...args) => sonal(["mix", ...args, "--duration", "0.5"], { env });
  const media = folder.wav(tone(440, 5 * RATE), {}, "song.wav");
  await new PresetStore(folder.at("data")).save("Song", [], { media });
  const partly = await mix("ocean", folder.at("gone.flac"), "--preset", "Song");
  assert.match(partly.stderr, /gone\.flac[^]*Mixing ocean, song\.wav\n/);
  const neither = await mix(folder.at("gone.flac"), folder.at("lost.flac"));
  assert.match(neither.stderr, /^sonal: .*gone\.flac.*\nsonal: .*lost\.flac.*\n$/);
  assert.deepEqual([partly.code, neither.code, (await mix()).code], [1, 1, 2]);
});

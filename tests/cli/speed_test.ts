import { playerLines } from "../../cli/terminal/player_view.ts";
import { above, assert, below, near } from "../support/assert.ts";
import { Folder, reference } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { click, fitTone, INAUDIBLE, left, RATE, tone } from "../support/signals.ts";

Deno.test("--speed and --pitch apply to a whole list with no gap, and --duration is time as heard", async () => {
  using folder = new Folder();
  const whole = tone(220, 2 * RATE), out = folder.at("out.wav");
  const files = [whole.subarray(0, 50_001), whole.subarray(50_001)].map((half) => folder.wav(half));
  const render = async (...flags) => {
    const { code, stderr } = await sonal(["play", ...files, ...flags, "--out", out]);
    assert.equal(code, 0, stderr);
    return left(reference(out));
  };
  const faster = await render("--speed", "1.6", "--pitch", "-12");
  near(faster.length, 1.25 * RATE, 64);
  above(fitTone(faster.subarray(0.2 * RATE, 0.5 * RATE), 110).snr, 40);
  below(click(faster.subarray(1000, -1000), 110), INAUDIBLE);
  near((await render("--speed", "0.5", "--duration", "3")).length, 3 * RATE, 64);
});

Deno.test("a speed or a pitch out of range is a usage error", async () => {
  for (
    const [flag, value, range] of [["--speed", "5", "0.25 to 4"], ["--pitch", "up", "-24 to 24"]]
  ) {
    const { code, stderr } = await sonal(["play", "--demo", flag, value]);
    assert.equal(code, 2);
    assert.match(stderr, new RegExp(`${flag} .*${range}`));
  }
});

Deno.test("the player shows a speed and a pitch that are not the file's own", () => {
  const view = {
    status: "Playing",
    title: "Talk",
    trackNumber: "",
    positionMs: 0,
    durationMs: 60_000,
    levels: { left: 0, right: 0 },
    volume: 1,
    keys: [],
  };
  const line = (speed, pitch) => playerLines({ ...view, speed, pitch }, 60)[1];
  assert.match(line(1, 0), / 1:00$/);
  assert.match(line(1.5, 2), / 1:00 {2}1\.5× {2}\+2 st$/);
  assert.equal(line(1.5, 2).length, line(1, 0).length);
});

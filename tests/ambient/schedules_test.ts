import { NullBackend, SonicEngine } from "../../mod.ts";
import { Mixer, PresetStore } from "../../src/ambient/mod.ts";
import { parseDays } from "../../src/ambient/schedules/weekdays.ts";
import { above, assert, below, near, sleep, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { mcpClient } from "../support/mcp.ts";
import { program, ROOT, sonal } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { rms } from "../support/signals.ts";
import { site } from "../support/site.ts";

const MINUTE = 60_000, DAY = 1440 * MINUTE;
const timeOf = (ms) => new Date(ms).toTimeString().slice(0, 8);

/** Mixers that share a folder, under a wall clock that can jump. */
function bedroom() {
  const stack = new AsyncDisposableStack(), folder = stack.use(new Folder()), now = Date.now;
  let ahead = 0;
  Date.now = () => now() + ahead;
  stack.defer(() => Date.now = now);
  return {
    folder,
    jump: (ms) => ahead += ms,
    mixer() {
      const watch = new AbortController(), engine = stack.use(new SonicEngine(new NullBackend()));
      const mixer = new Mixer(engine, { presets: new PresetStore(folder.path) });
      mixer.schedules.run({ signal: watch.signal });
      stack.defer(() => (watch.abort(), mixer.cancelTimer()));
      return mixer;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

const playing = (mixer) => mixer.state.layers.map(({ soundId }) => soundId).join();

Deno.test("each day has one moment, also when the clocks change", async () => {
  using folder = new Folder();
  const { stdout, stderr } = await program(
    folder,
    `
    import { WEEKDAYS } from "${ROOT}src/ambient/schedules/weekdays.ts";
    import { momentsAround } from "${ROOT}src/ambient/schedules/schedule_times.ts";
    const around = (day, days = WEEKDAYS) => momentsAround(Date.parse(day), { time: "02:30", days }).map((at) => new Date(at).toISOString().slice(5, 16));
    console.log(JSON.stringify([around("2027-03-28T12:00Z").slice(7, 10), around("2027-10-31T12:00Z").slice(7, 10), around("2027-10-31T12:00Z", ["mon"])]));`,
    { env: { TZ: "Europe/Berlin" } },
  );
  assert.deepEqual(JSON.parse(stdout || stderr), [
    ["03-27T01:30", "03-28T01:30", "03-29T00:30"],
    ["10-30T00:30", "10-31T00:30", "11-01T01:30"],
    ["10-25T00:30", "11-01T01:30", "11-08T01:30"],
  ]);
  assert.deepEqual(
    ["Fri-mon", "weekends", "tue, Thursday", "t"].map((text) => parseDays(text)?.join()),
    ["mon,fri,sat,sun", "sat,sun", "tue,thu", undefined],
  );
});

Deno.test("of two processes one wakes, once, though the clock is set back", async () => {
  await using room = bedroom();
  const mixers = [room.mixer(), room.mixer()];
  await mixers[0].schedules.add({
    preset: "Pond",
    time: timeOf(Date.now() + MINUTE),
    durationMs: 30 * MINUTE,
  });
  room.jump(6 * MINUTE);
  const woken = await until(() => mixers.find((mixer) => mixer.state.timer));
  await woken.settled();
  assert.equal(playing(woken), "frogs,summer-night,owl");
  near(woken.state.timer.remainingMs, 25 * MINUTE, 30_000, "what is left after a late start");
  await woken.stopAll();
  room.jump(-6 * MINUTE);
  await sleep(1100);
  room.jump(2 * MINUTE);
  mixers.push(room.mixer());
  await sleep(1100);
  assert.deepEqual(mixers.map(playing), ["", "", ""]);
});

Deno.test("a time long slept through is reported, and a deleted preset still wakes", async () => {
  await using room = bedroom();
  const mixer = room.mixer(),
    { id } = await mixer.presets.save("Mine", [{ soundId: "birds", volume: 0.4 }]);
  await mixer.schedules.add({ preset: id, time: timeOf(Date.now() + MINUTE) });
  room.jump(17 * MINUTE);
  assert.match((await until(() => mixer.state.error)).message, /was missed/);
  assert.equal(playing(mixer), "");

  await mixer.presets.delete(id);
  const [{ presetMissing, presetName, nextAt }] = await mixer.schedules.list();
  assert.deepEqual([presetMissing, presetName], [true, "Mine"]);
  await mixer.add("birds");
  await mixer.pause();
  await mixer.setTimer(2 * DAY);
  room.jump(Date.parse(nextAt) - Date.now());
  await until(() => /has been deleted/.test(mixer.state.error?.message));
  assert.deepEqual([playing(mixer), mixer.state.paused, mixer.state.timer], [
    "birds",
    undefined,
    null,
  ]);
});

Deno.test("a file that was edited by hand is read, and a schedule with no sound plays a starter mix", async () => {
  await using room = bedroom();
  const mixer = room.mixer(), time = timeOf(Date.now() + 10 * MINUTE);
  room.folder.write(
    "schedules.json",
    `[ // mornings
    { "time": "6:45", "preset": "seaside", "days": ["Monday", "FRI"], "enabled": "no", "fadeMs": "100" },
    { "time": "${time}", "preset": "gone", },
    { "time": "soon", "preset": "seaside" },
  ]`,
  );
  const [first, ...rest] = await mixer.schedules.list();
  assert.deepEqual([first.time, first.days, first.nextAt, first.fadeMs, rest.length], [
    "06:45",
    ["mon", "fri"],
    null,
    100,
    1,
  ]);
  assert.match(mixer.state.error.message, /Entry 3 \("soon"\): time must be/);
  await until(() => mixer.revision > 0);
  room.jump(10 * MINUTE);
  await until(() => /a starter mix plays instead/.test(mixer.state.error?.message));
  assert.match(playing(mixer), /birds/);
  assert.match(Deno.readTextFileSync(room.folder.at("schedules.json")), /mornings.*soon/s);
});

realTimeTest(
  "a schedule made with ctl outlives a restart, fades in at a sink and stops",
  async () => {
    await using pulse = await Pulse.start("a");
    await using first = await Served.start(pulse.folder);
    const { id } = await first.api("mix", { layers: [{ soundId: "pink-noise", volume: 1 }] }).then(
      () => first.api("presets", { name: "Hiss" }),
    );
    await first.api("stop-all", {});
    const ctl = (served, ...args) => sonal(["ctl", "--url", served.url, "wake", ...args]);
    assert.match(
      (await ctl(first, "6.45pm", "hiss", "--days", "daily", "--fade-in", "3", "--duration", "6"))
        .stdout,
      /18:45 daily: Hiss, next on/,
    );
    assert.equal((await ctl(first, "25:00", "hiss")).code, 2);
    await first.stop();

    await using served = await Served.start(pulse.folder);
    const [schedule] = await served.api("schedules");
    assert.deepEqual([schedule.preset, schedule.fadeMs], [id, 3000]);
    await fetch(`${served.url}/api/schedules/${schedule.id}`, {
      method: "PATCH",
      body: JSON.stringify({ time: timeOf(Date.now() + 3000) }),
    }).then((answer) => answer.json());
    const early = await until(async () => rms(await pulse.a.next(0.1)));
    below(early, 0.015, "the start of the fade");
    await until(async () => rms(await pulse.a.next(0.1)) > 0.03);
    await until(async () => (await served.api("state")).layers.length === 0);
    above(Date.parse((await served.api("schedules"))[0].nextAt), Date.now() + DAY / 2);
    await ctl(served, "off");
    assert.deepEqual(await served.api("schedules"), []);
  },
);

Deno.test("an assistant can set, change and delete a schedule", async () => {
  using folder = new Folder();
  await using mcp = await mcpClient([], { env: { STILLPOINT_DATA_PATH: folder.path } });
  const { id } = await mcp.call("set_wake_schedule", {
    preset: "Seaside",
    time: "07:10",
    durationMs: 5000,
  });
  const changed = await mcp.call("set_wake_schedule", { id, days: ["sun"], durationMs: null });
  assert.deepEqual([changed.time, changed.durationMs, new Date(changed.nextAt).getDay()], [
    "07:10",
    undefined,
    0,
  ]);
  assert.deepEqual((await mcp.call("get_mix")).schedules, [changed]);
  await mcp.call("delete_wake_schedule", { id });
  assert.equal((await mcp.call("delete_wake_schedule", { id })).code, "invalid_params");
});

Deno.test("schedules written by hand outlive a cut-off file and the renaming of their preset", async () => {
  await using api = site();
  const { id } = await api.mixer.presets.save("Mine", [{ soundId: "birds", volume: 0.4 }]);
  api.folder.write(
    "data/schedules.json",
    '[{ "preset": "mine", "time": "06:00" }, { "preset": "mine", "ti',
  );
  await api.ask(`PATCH presets/${id}`, { name: "Other" });
  assert.deepEqual(
    (await api.mixer.schedules.list()).map(({ preset, presetName }) => [preset, presetName]),
    [[id, "Other"]],
  );
});

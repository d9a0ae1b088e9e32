import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { program, ROOT } from "../support/process.ts";
import { site } from "../support/site.ts";

const MINUTE = 60_000;

Deno.test("a day and a time have one alarm: setting it again changes it", async () => {
  await using api = site();
  const { schedules } = api.mixer;
  const listed = async () => (await schedules.list()).map(({ name, days }) => `${name} ${days}`);
  const days = ["mon", "tue", "wed"];
  const first = await schedules.add({ time: "6:45", preset: "pond", days, volume: 0.3 });
  await schedules.skip(first.id);
  const again = await schedules.add({ time: "06:45:00", sound: "bell", days: days.toReversed() });
  assert.deepEqual(
    [again.id, again.preset, again.volume, again.skippedAt, again.notice],
    [first.id, "", undefined, undefined, "It replaces the 06:45 mon,tue,wed wake-up."],
  );

  const other = await schedules.add({ time: "06:45", preset: "seaside", days: ["wed", "thu"] });
  assert.match(other.notice, /takes wed from .* keeps mon,tue/);
  await assert.rejects(schedules.update(other.id, { days: ["tue"] }), /already rings at .* on tue/);
  await schedules.add({ time: "06:45", preset: "temple", days: ["mon"], enabled: false });
  assert.deepEqual(await listed(), ["Bell mon,tue", "Seaside wed,thu", "Temple mon"]);
  await schedules.add({ time: "06:45", preset: "focus", days: ["mon", "tue", "wed", "thu"] });
  assert.deepEqual(await listed(), ["Focus mon,tue,wed,thu", "Temple mon"]);
});

Deno.test("a schedule needs something to wake to, and a fade that fits", async () => {
  await using api = site();
  const { schedules } = api.mixer, time = "07:00";
  await assert.rejects(schedules.add({ time }), /needs a preset, a sound or media/);
  await assert.rejects(schedules.add({ time, preset: "pond", sound: "bell" }), /not both/);
  await assert.rejects(schedules.add({ time, sound: "bel" }), /Did you mean "bell"/);
  await assert.rejects(schedules.add({ time, sound: "bell", volume: 0 }), /above 0/);
  const { id, fadeMs, notice } = await schedules.add({
    time,
    sound: "bell",
    fadeMs: 60 * MINUTE,
    durationMs: 10 * MINUTE,
  });
  assert.deepEqual([fadeMs, notice], [
    5 * MINUTE,
    "The fade is shortened to 5 minutes, as the alarm stops after 10 minutes.",
  ]);
  const changed = await schedules.update(id, { durationMs: MINUTE, preset: "pond" });
  assert.deepEqual([changed.fadeMs, changed.sound, changed.name], [MINUTE / 2, undefined, "Pond"]);
  await assert.rejects(schedules.update(id, { preset: null }), /needs a preset/);
});

Deno.test("listing 100 schedules reads the presets once", async () => {
  await using api = site();
  const { presets, schedules } = api.mixer, list = presets.list.bind(presets);
  await presets.save("Mine", []);
  const written = Array.from({ length: 100 }, (_, id) => ({ id, time: "07:00", preset: "mine" }));
  api.folder.write("data/schedules.json", JSON.stringify(written));
  let reads = 0;
  presets.list = () => (reads++, list());
  assert.deepEqual((await schedules.list()).map(({ name }) => name), Array(100).fill("Mine"));
  assert.equal(reads, 1);
});

/** Runs `body` in a process whose clock stands at noon UTC on 10 January 2027. */
async function inZone(folder, TZ, body) {
  const { stdout, stderr } = await program(
    folder,
    `
    import { Mixer, PresetStore } from "${ROOT}src/ambient/mod.ts";
    Date.now = () => Date.parse("2027-01-10T12:00Z");
    const presets = new PresetStore(${JSON.stringify(folder.path)});
    const mixer = new Mixer(new SonicEngine(new NullBackend()), { presets }), { schedules } = mixer;
    await schedules.add({ time: "06:45", preset: "pond" });
    const show = async () => {
      const [{ nextAt, nextLocal, timeZone, skippedOn }] = await schedules.list();
      console.log([nextAt.slice(8, 16), nextLocal.slice(8, 16), timeZone, skippedOn].join(" ").trim());
    };
    ${body}`,
    { env: { TZ } },
  );
  return (stdout + stderr).trim().split("\n");
}

Deno.test("a schedule follows a change of time zone, and keeps the date that it skips", async () => {
  using folder = new Folder();
  const link = folder.at("localtime");
  Deno.symlinkSync("/usr/share/zoneinfo/Europe/Berlin", link);
  const lines = await inZone(
    folder,
    `:${link}`,
    `await show();
    await schedules.skip((await schedules.list())[0].id);
    Deno.removeSync("${link}");
    Deno.symlinkSync("/usr/share/zoneinfo/America/New_York", "${link}");
    await show();`,
  );
  assert.deepEqual(lines, [
    "11T05:45 11T06:45 Europe/Berlin",
    "12T11:45 12T06:45 America/New_York 2027-01-11",
  ]);
});

Deno.test("a zone's rules are the system's, or Deno's if the system has none", async () => {
  using folder = new Folder();
  // This system's Vancouver keeps Phoenix's time, which Deno cannot know.
  folder.write(
    "zoneinfo/America/Vancouver",
    Deno.readFileSync("/usr/share/zoneinfo/America/Phoenix"),
  );
  const lines = await inZone(
    folder,
    "UTC",
    `Deno.env.set("TZDIR", "${folder.at("zoneinfo")}");
    for (const zone of ["America/Vancouver", "Asia/Tokyo", "<+0530>-5:30"]) {
      Deno.env.set("TZ", zone);
      await show();
    }`,
  );
  assert.deepEqual(lines.slice(0, 2), [
    "10T13:45 10T06:45 America/Vancouver",
    "10T21:45 11T06:45 Asia/Tokyo",
  ]);
  assert.match(lines[2], /^11T01:15 11T06:45 /);
});

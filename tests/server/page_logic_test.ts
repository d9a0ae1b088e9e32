import { parseDuration } from "../../server/ui/text/duration.ts";
import { forPeople } from "../../server/ui/text/wording.ts";
import { STARTERS } from "../../src/ambient/mod.ts";
import { search, searchMixes } from "../../src/ambient/sounds/search.ts";
import { surpriseMix } from "../../server/ui/sounds/surprise.ts";
import { builtInSounds } from "../../src/sources/generate/sounds.ts";
import { above, assert } from "../support/assert.ts";

Deno.test("the timer takes what people type", () => {
  for (
    const text of [
      "90",
      "1h30",
      "1 h 30",
      "90 min",
      "90m",
      "1:30",
      "1:30:00",
      "1.5h",
      "1,5 hours",
      "1 hour and 30 minutes",
      "1hr 30mins",
      " 5400 S ",
    ]
  ) {
    assert.equal(parseDuration(text), 5_400_000, text);
  }
  assert.deepEqual(["1m30", "half an hour"].map(parseDuration), [90_000, 1_800_000]);
  for (const text of ["", "soon", "0", "-5", "1:75", "5 5", "3 months", "1m 2h", "1e3"]) {
    assert.equal(parseDuration(text), null, text);
  }
});

Deno.test("search finds what a word means", () => {
  const found = (query) => search(builtInSounds(), query).map(({ id }) => id);
  assert.deepEqual(found("sea"), ["ocean", "deep-ocean", "bay", "distant-shore", "rocky-coast"]);
  for (
    const [query, id] of [["storm", "distant-thunder"], ["Sleep", "brown-noise"], [
      "crickets",
      "summer-night",
    ], ["trains", "train"]]
  ) {
    assert.ok(found(query).includes(id), query);
  }
  assert.deepEqual([found("sleep tent"), found("zzz")], [["rain-on-tent"], []]);
});

Deno.test("search takes words as people type them, and finds mixes too", () => {
  const meant = {
    "rainy": "heavy-rain",
    "relaxing": "singing-bowl",
    "sleep sounds": "brown-noise",
    "white-noise": "white-noise",
    "rain and thunder": "distant-thunder",
  };
  for (const [query, id] of Object.entries(meant)) {
    assert.ok(search(builtInSounds(), query).some((sound) => sound.id === id), query);
  }
  const mixes = (query) => searchMixes(STARTERS, search(builtInSounds(), query), query);
  assert.deepEqual([mixes("cabin")[0].name, mixes("zzz")], ["Rainy Cabin", []]);
});

Deno.test("the server's messages lose their routes, ids, paths and byte counts", () => {
  const id = crypto.randomUUID();
  const worded = {
    "/timer: durationMs must be a number, but it is 0.": "The duration must be a number.",
    [`There is no preset "${id}".`]: "That preset is no longer there.",
    'Could not read "/home/ada/sounds/rain.ogg".': "Could not read “rain.ogg”.",
    "An upload can have 268435456 bytes at most.": "An upload can have 256 MB at most.",
    'There is no sound "custom:hum". Did you mean "hum"?': "The sound “My Hum” is missing.",
  };
  for (const [message, shown] of Object.entries(worded)) {
    assert.equal(forPeople(message, () => "My Hum"), shown);
  }
});

Deno.test("a surprise is three different sounds that exist, and never the same place twice running", () => {
  const known = builtInSounds().map(({ id }) => id), seen = new Set();
  for (let i = 0, last = []; i < 500; i++) {
    const ids = surpriseMix(last).map(({ soundId }) => soundId);
    assert.equal(new Set(ids.filter((id) => known.includes(id))).size, 3, ids.join());
    assert.ok(!last.includes(ids[0]));
    seen.add((last = ids).join());
  }
  above(seen.size, 50);
});

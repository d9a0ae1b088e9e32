import { openQueue } from "../../mod.ts";
import { assert, fails, near, until } from "../support/assert.ts";
import { book, levelOf } from "../support/books.ts";
import { ranged, Server } from "../support/server.ts";
import { Studio } from "../support/studio.ts";

/** Plays on for a moment, and checks which chapter is heard. */
async function hears(studio, chapter) {
  near(
    (await studio.render(0.5)).at(-1),
    levelOf(chapter),
    0.01,
    `the level of chapter ${chapter}`,
  );
}

Deno.test("next and previous step through chapters, and then through tracks", async () => {
  for (const extension of ["m4b", "mp3", "flac", "mka"]) {
    await using studio = new Studio();
    const args = extension === "mka" ? ["-c:a", "flac"] : [];
    const path = book(studio.folder, `a.${extension}`, [0, 10, 20], 30, { args });
    await using queue = await openQueue(studio.engine, [path, path]);
    const step = async (move, track, chapter) => {
      await queue[move]();
      await hears(studio, chapter);
      assert.equal(queue.current.index, track);
    };
    await step("next", 0, 1);
    await step("next", 0, 2);
    await step("next", 1, 0);
    await step("previous", 0, 2);
    await studio.render(3);
    await step("previous", 0, 2);
    await step("previous", 0, 1);
    await Promise.all([queue.previous(), queue.previous(), queue.next(), queue.next()]);
    await hears(studio, 2);
  }
});

Deno.test("chapters follow the start with a call of changed, and the last one plays on", async () => {
  await using studio = new Studio();
  const seen = [];
  await using queue = await openQueue(
    studio.engine,
    book(studio.folder, "a.flac", [5, 10, 99], 20),
    {
      began: ({ chapters }) => seen.push(chapters),
      changed: () => seen.push(queue.current.chapters),
    },
  );
  await until(() => seen.length === 2);
  assert.deepEqual(seen, [[], [{ title: "Part 1", startMs: 5000 }, {
    title: "Part 2",
    startMs: 10_000,
  }]]);
  const positions = [];
  for (const move of ["next", "next", "next", "previous", "previous"]) {
    await queue[move]();
    positions.push((await studio.state(queue.current.id)).position_ms);
  }
  assert.deepEqual(positions, [5000, 10_000, 10_000, 5000, 0]);
});

Deno.test("a podcast at a URL has its chapters, and a song is asked for nothing more", async () => {
  await using studio = new Studio();
  const long = Deno.readFileSync(book(studio.folder, "long.flac", [0, 200], 400));
  const short = Deno.readFileSync(book(studio.folder, "short.flac", [0, 2], 4));
  await using server = new Server((request) =>
    ranged(request, /long/.test(request.url) ? long : short)
  );
  {
    await using queue = await openQueue(studio.engine, server.url("long"));
    await queue.next();
    assert.equal(queue.current.chapters.length, 2);
    await hears(studio, 1);
  }
  await using queue = await openQueue(studio.engine, server.url("short"));
  const requests = server.requests.length;
  await queue.next();
  assert.deepEqual([queue.current.chapters, server.requests.length], [[], requests]);
});

Deno.test("startIndex picks the first track, also of a shuffled list", async () => {
  await using studio = new Studio();
  const paths = Array.from({ length: 12 }, () => studio.tone(440, 2).asset_ref);
  for (const shuffle of [false, true]) {
    await using queue = await openQueue(studio.engine, paths, {
      shuffle,
      startIndex: 7,
      startMs: 500,
    });
    const { id, index, listIndex, label } = queue.current;
    assert.deepEqual([index, listIndex, label], [shuffle ? 0 : 7, 7, "7.wav"]);
    assert.equal((await studio.state(id)).position_ms, 500);
    await queue.next();
    assert.equal(queue.current.label, `${queue.current.listIndex}.wav`);
    assert.equal((await studio.state(queue.current.id)).position_ms, 0);
  }
  await using queue = await openQueue(studio.engine, paths, { startIndex: 12, startMs: 500 });
  assert.deepEqual([queue.current.index, queue.current.state.position_ms], [0, 0]);
});

Deno.test("openQueue rejects only if nothing can be played", async () => {
  await using studio = new Studio();
  const missing = studio.folder.at("gone.wav"), errors = [];
  const failed = ({ code }) => errors.push(code);
  await fails(openQueue(studio.engine, missing, { failed }), "invalid_source", "gone.wav");
  await fails(openQueue(studio.engine, []), "invalid_params", "sources");
  await using queue = await openQueue(studio.engine, [missing, studio.tone(440, 1).asset_ref], {
    failed,
  });
  assert.deepEqual([queue.current.index, errors], [1, ["invalid_source", "invalid_source"]]);
});

import { openQueue, Places } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { ROOT } from "../support/process.ts";
import { Studio } from "../support/studio.ts";

Deno.test("format 3: the places of a folder and of a long file", async () => {
  await using studio = new Studio();
  const { folder, engine } = studio;
  // The sample names the folder in which it was written, so that is changed to this test's.
  const text = Deno.readTextFileSync(`${ROOT}tests/stored/3/data/places.json`)
    .replaceAll("/tmp/sonal-sample", folder.path);
  const first = book(folder, "Book/1 Café.flac", [], 900);
  Deno.copyFileSync(first, folder.at("Book/0 Added since.flac"));
  for (const source of [folder.at("Book"), first]) {
    folder.write("data/places.json", text);
    const places = new Places(folder.at("data"));
    assert.deepEqual(await places.list(), JSON.parse(text));
    await using queue = await openQueue(engine, source, { places, resume: true });
    const { label, state } = queue.current;
    assert.deepEqual([label, state.position_ms], ["1 Café.flac", 754_500]);
  }
});

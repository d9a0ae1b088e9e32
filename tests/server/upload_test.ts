import { removeAbandonedUploads } from "../../server/http/upload.ts";
import { assert, until } from "../support/assert.ts";
import { wav } from "../support/files.ts";
import { noise } from "../support/signals.ts";
import { site } from "../support/site.ts";

const namesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

Deno.test("a damaged upload is refused, and the good file of its name stays", async () => {
  await using api = site();
  const source = api.folder.write("source.wav", wav(noise(144_000)));
  const kinds = [["wav"], ["flac"], ["ogg"], ["mp3"], ["m4a"], ["m4a", "-movflags", "faststart"]];
  for (const [i, [extension, ...options]] of kinds.entries()) {
    const name = `take${i}.${extension}`, made = api.folder.at(name);
    await new Deno.Command("ffmpeg", { args: ["-i", source, ...options, made] }).output();
    const good = Deno.readFileSync(made), line = `POST sounds/upload?name=${name}&replace=true`;
    assert.equal(await api.status(line, good), 200, name);
    const [status, { error }] = await api.ask(line, good.slice(0, good.length / 3));
    assert.deepEqual([status, error.startsWith(`"${name}"`)], [400, true], error);
    assert.match(error, /damaged/);
    assert.deepEqual(Deno.readFileSync(api.folder.at(`custom/${name}`)), good);
  }
  assert.equal(await api.status("POST sounds/upload?name=none.wav", wav(noise(0))), 400);
  assert.equal(namesIn(api.folder.at("custom")).length, kinds.length);
});

Deno.test("what a killed upload left is removed, and a live one is spared", async () => {
  await using api = site();
  const folder = api.folder.at("custom"), bytes = wav(noise(1000));
  api.folder.write(`custom/.upload-${crypto.randomUUID()}`, bytes);
  api.folder.write("custom/.upload-notes", "mine");
  let body;
  const stream = new ReadableStream({ start: (controller) => void (body = controller) });
  const uploaded = api.status("POST sounds/upload?name=a.wav", stream);
  body.enqueue(bytes.slice(0, 100));
  const sizeOf = (name) => Deno.stat(`${folder}/${name}`).then(({ size }) => size, () => 0);
  await until(async () => (await Promise.all(namesIn(folder).map(sizeOf))).includes(100));
  await removeAbandonedUploads(folder);
  body.enqueue(bytes.slice(100));
  body.close();
  assert.deepEqual([await uploaded, namesIn(folder)], [200, [".upload-notes", "a.wav"]]);
});

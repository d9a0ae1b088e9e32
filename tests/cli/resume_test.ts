import { Places } from "../../mod.ts";
import { assert, near, until } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { Folder } from "../support/files.ts";
import { CLI, NO_DEVICE, sonal, start } from "../support/process.ts";

/** A book in a folder of its own. OpenAL's null driver is a device that needs no sound server. */
class Shelf extends Folder {
  book = book(this, "book.flac", [], 900);
  places = new Places(this.at("data"));
  options = {
    cwd: this.path,
    env: { ...NO_DEVICE, ALSOFT_DRIVERS: "null", STILLPOINT_DATA_PATH: this.at("data") },
  };

  async play(args, options = {}) {
    const { code, stderr } = await sonal(["play", ...args.split(" ")], {
      ...this.options,
      ...options,
    });
    assert.equal(code, 0, stderr);
    return stderr.replace(/^(Playing|sonal: There was a gap).*\n/gm, "");
  }
}

Deno.test("--duration says where it stopped, --resume carries on, and --out records nothing", async () => {
  using shelf = new Shelf();
  await shelf.play("book.flac --start 1m --duration 1 --out out.wav");
  assert.ok(!shelf.names.includes("data"));
  assert.equal(
    await shelf.play("book.flac --start 5:00.8 --duration 0.1"),
    "Stopped at 5:00 in book.flac. To carry on, play it again with --resume in place of --start.\n",
  );
  assert.equal(
    await shelf.play(`${shelf.book} --resume --duration 0.2`),
    "Stopped at 5:01 in book.flac. To carry on, play it again with --resume.\n",
  );
  near((await shelf.places.list())[0].positionMs, 301_100, 2);
  assert.equal(await shelf.play("book.flac --start 14:59.9"), "");
  assert.deepEqual(await shelf.places.list(), []);
  assert.equal(
    (await sonal(["play", shelf.book, "--resume", "--out", "a.wav"], shelf.options)).code,
    2,
  );
});

Deno.test("a signal says where it stopped, and the place is on disk", async () => {
  using shelf = new Shelf();
  for (const [signal, status, minute] of [["SIGINT", 130, 3], ["SIGTERM", 143, 7]]) {
    const child = start(CLI, ["play", "book.flac", "--start", `${minute}m`], shelf.options);
    let said = "";
    const reading = child.stderr.pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write: (text) => void (said += text) }));
    await until(() => said.includes("Playing")).finally(() => child.kill(signal));
    await Promise.all([reading, child.stdout.cancel()]);
    assert.equal((await child.status).code, status);
    assert.match(said, new RegExp(`\\nStopped at ${minute}:\\d\\d in book.flac.*--resume`));
    assert.equal(Math.floor((await shelf.places.list())[0].positionMs / 60_000), minute);
  }
});

Deno.test("without leave to write or to read the environment, it plays and suggests --start", async () => {
  using shelf = new Shelf();
  for (const more of [[], ["--allow-env"], ["--allow-write"]]) {
    const permissions = ["--allow-ffi", "--allow-read", ...more];
    assert.equal(
      await shelf.play("book.flac --start 5m --duration 0.1", { permissions }),
      "Stopped at 5:00 in book.flac. To carry on, play it again with --start 5:00.\n",
    );
  }
  assert.ok(!shelf.names.includes("data"));
});

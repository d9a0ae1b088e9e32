import { download } from "../../../src/sources/speech/model/download.ts";
import { assert } from "../../support/assert.ts";
import { Folder } from "../../support/files.ts";
import { Server } from "../../support/server.ts";

const OPTIONS = { timeoutMs: 2000, onProgress() {} };

Deno.test("a partial download that is longer than the server's file is started again", async () => {
  using folder = new Folder();
  await using server = new Server(({ headers }) =>
    headers.get("range") === "bytes=0-" ? new Response("new") : new Response(null, { status: 416 })
  );
  folder.write("a.part", "left over from a longer file");
  await download(server.url(), folder.at("a"), OPTIONS);
  assert.equal(Deno.readTextFileSync(folder.at("a")), "new");
});

Deno.test("a download that the server refuses names the status, and is not tried again", async () => {
  using folder = new Folder();
  await using server = new Server(() => new Response(null, { status: 404 }));
  await assert.rejects(download(server.url(), folder.at("a"), OPTIONS), /answered 404/);
  assert.equal(server.requests.length, 1);
});

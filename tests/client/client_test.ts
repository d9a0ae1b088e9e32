import { NullBackend, SonicEngine } from "../../mod.ts";
import { invoke } from "../../server/invoke.ts";
import { httpTransport, SonicClient } from "../../src/client/mod.ts";
import { assert, fails } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { ROOT } from "../support/process.ts";
import { Server } from "../support/server.ts";

const SPEECH = { kind: "synthesis", text: "Hi" };

function engineServer(engine) {
  return new Server(async (request) => {
    if (request.headers.get("authorization") !== "Bearer key") {
      return Response.json({ error: "no token" }, { status: 401 });
    }
    const method = new URL(request.url).pathname.replace("/api/engine/", "");
    return await invoke(engine, method, await request.json(), {}).then(
      (answer) => Response.json(answer),
      ({ sonic: { message, ...rest } }) =>
        Response.json({ error: message, ...rest }, { status: 400 }),
    );
  });
}

Deno.test("commands go out with named arguments, and come back as the engine would give them", async () => {
  // The clock is stepped, or the position could move between the two readings that are compared.
  const backend = new NullBackend({ stepped: true });
  await using engine = new SonicEngine(backend);
  await using server = engineServer(engine);
  const client = new SonicClient(httpTransport(server.url("api/"), { token: "key" }));
  const id = await client.play(SPEECH, { initial_volume: 0.5 });
  assert.equal(await client.set_volume(id, 0.25, 100), undefined);
  assert.deepEqual(backend.calls.at(-1), { method: "set_volume", args: [id, 0.25, 100] });
  await client.set_cone(id, null);
  await backend.advance(8);
  assert.deepEqual(await client.get_playback_state(id), await engine.get_playback_state(id));
  assert.deepEqual(await client.get_devices(), await engine.get_devices());
  const ended = client.ended(id);
  await client.stop(id);
  assert.equal(await ended, "stopped");
  assert.equal(client.install_decoder, undefined);
  await fails(invoke(engine, "install_decoder", {}, {}), "method_not_found");
});

Deno.test("errors keep their type and code, and those of the trip get one", async () => {
  await using engine = new SonicEngine(new NullBackend());
  const server = engineServer(engine);
  const client = new SonicClient(httpTransport(server.url(""), { token: "key" }));
  await fails(client.pause("x"), "playback_not_found", '"x"');
  await fails(client.set_volume("master", 1, NaN), "invalid_params", "fade_ms is NaN");
  await fails(
    client.play({ kind: "memory", data: new Uint8Array(9) }),
    "invalid_source",
    "cannot be sent",
  );
  await fails(
    new SonicClient(httpTransport(server.url(""))).get_devices(),
    "permission_denied",
    "no token",
  );
  await server[Symbol.asyncDispose]();
  assert.ok(
    (await fails(client.get_devices(), "internal_error", "Could not reach")).sonic.retryable,
  );
  const plain = { code: "device_unavailable", message: "gone", retryable: true };
  assert.deepEqual(
    (await fails(new SonicClient({ call: () => Promise.reject(plain) }).stop_all(), plain.code))
      .sonic,
    plain,
  );
});

Deno.test("the client bundles for a browser, with no use of Deno", async () => {
  using folder = new Folder();
  const args = [
    "bundle",
    "--quiet",
    "--platform=browser",
    "--minify",
    "-o",
    folder.at("client.js"),
    "src/client/mod.ts",
  ];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  assert.doesNotMatch(Deno.readTextFileSync(folder.at("client.js")), /\bDeno\b|"node:/);
  const bundled = await import(`file://${folder.at("client.js")}`);
  assert.equal(
    await new bundled.SonicClient({ call: () => ({ playback_id: "p" }) }).play(SPEECH),
    "p",
  );
});

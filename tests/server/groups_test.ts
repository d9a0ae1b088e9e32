import { OfflineBackend } from "../../mod.ts";
import { httpTransport, SonicClient } from "../../src/client/mod.ts";
import { assert, below, fails, near } from "../support/assert.ts";
import { frequency, left, peak, RATE } from "../support/signals.ts";
import { site } from "../support/site.ts";

Deno.test("a client steers buses, sends and oscillators over HTTP", async () => {
  const backend = new OfflineBackend();
  await using served = site({ backend });
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    served.app.fetch,
  );
  const client = new SonicClient(httpTransport(`http://127.0.0.1:${server.addr.port}`));
  const heard = async () => left(await backend.render(RATE / 5)).subarray(RATE / 10);

  await client.set_bus("echo");
  const options = { bus: "world", initial_volume: 0.2, envelope: { attack_ms: 1 }, priority: 1 };
  const id = await client.play({ kind: "oscillator", hz: 400 }, options);
  await client.set_send("world", "echo", 0.5);
  near(peak(await heard()), 0.3, 1e-3);
  await fails(client.set_send("echo", "world", 1), "invalid_params", "circle");
  await client.set_rate("world", 2);
  near(frequency(await heard()), 800, 1);
  await client.pause("world");
  below(peak(await heard()), 1e-9);
  await client.set_occlusion(id, 0.5);
  await client.stop(id, { at_ms: 700 });
  await client.cancel_scheduled(id);
  const { waiting_for, occlusion } = await client.get_playback_state(id);
  assert.deepEqual([waiting_for, occlusion], ["bus", 0.5]);
  await client.remove_bus("world");
  await heard();
  assert.equal(await client.ended(id), "stopped");

  await client.set_bus("master", { volume: 0.25 });
  assert.equal(served.mixer.state.masterVolume, 0.25);
  const names = (await client.list_buses()).map(({ bus }) => bus);
  assert.deepEqual(names, ["main", "speech", "echo", "master"]);
});

import { NullBackend, OfflineBackend, SonicEngine } from "../../mod.ts";
import { assert, fails } from "../support/assert.ts";

const COMPRESSOR = { type: "compressor", threshold_db: -30, ratio: 4 };

for (const Backend of [OfflineBackend, NullBackend]) {
  Deno.test(`${Backend.name} lists a compressor's sidechain by name, if it has one`, async () => {
    await using engine = new SonicEngine(new Backend());
    await engine.set_bus("dialogue");
    async function listed(settings) {
      await engine.set_bus("music", { chain: [{ ...COMPRESSOR, ...settings }] });
      return (await engine.list_buses()).find(({ bus }) => bus === "music").chain[0];
    }
    assert.equal((await listed({ sidechain: "dialogue" })).sidechain, "dialogue");
    assert.equal("sidechain" in await listed({}), false);
    assert.equal((await listed({ sidechain: { name: "dialogue" } })).sidechain, "dialogue");
    for (const sidechain of ["", 3, {}, { name: 3 }]) {
      await fails(listed({ sidechain }), "invalid_params", "sidechain must be a bus or its name");
    }
    await fails(engine.set_effect("music", 0, { sidechain: "x" }), "invalid_params", "cannot ramp");
  });
}

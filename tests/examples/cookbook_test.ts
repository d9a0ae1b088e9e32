import { needs } from "../../scripts/lib/testing/needs.ts";
import { tryRecipes } from "../support/cookbook.ts";
import { start } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";

Deno.test("every recipe of the cookbook runs as it is written", async (t) => {
  needs("model", "device");
  await using pulse = await Pulse.start("a");
  await tryRecipes(
    pulse,
    (code, args, options) => start(pulse.folder.write("recipe.ts", code), args, options),
    (title, check) => t.step(title, check),
  );
});

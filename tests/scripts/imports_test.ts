import { importFaults } from "../../scripts/check_imports.ts";
import { assert } from "../support/assert.ts";

const faults = (modules) => importFaults(new Map(Object.entries(modules))).join("\n");

Deno.test("the check of imports refuses one that points up, a circle, and a loose file", () => {
  assert.equal(faults({ "src/graph/a.ts": 'import { b } from "../dsp/b.ts";' }), "");
  assert.match(faults({ "src/dsp/b.ts": 'await import("../graph/a.ts");' }), /not below it/);
  assert.match(faults({ "src/loose.ts": "" }), /src\/loose.ts lies in none/);
  assert.match(
    faults({
      "src/sources/one/a.ts": 'import type { B } from "../two/b.ts";',
      "src/sources/two/b.ts": 'import "../one/a.ts";',
    }),
    /one → src\/sources\/two → src\/sources\/one/,
  );
});

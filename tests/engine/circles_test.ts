import { importFaults } from "../../scripts/check_imports.ts";
import { assert } from "../support/assert.ts";

const faults = (modules) => importFaults(new Map(Object.entries(modules)));

Deno.test("the check of imports reports every circle of files, and no shared import", () => {
  const modules = {
    "src/api/a.ts": 'import "./b.ts"; import "./c.ts";',
    "src/api/b.ts": 'export * from "./c.ts";',
    "src/api/c.ts": "",
  };
  assert.deepEqual(faults(modules), []);
  assert.deepEqual(
    faults({
      ...modules,
      "src/api/c.ts": 'import type { A } from "./a.ts";',
      "src/dsp/d.ts": 'await import("./inner/e.ts");',
      "src/dsp/inner/e.ts": 'import "../d.ts";',
    }),
    [
      "These files import one another: src/api/a.ts → src/api/b.ts → src/api/c.ts → src/api/a.ts.",
      "These files import one another: src/dsp/d.ts → src/dsp/inner/e.ts → src/dsp/d.ts.",
    ],
  );
});

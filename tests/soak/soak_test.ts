import { assert } from "../support/assert.ts";
import { finish, ROOT, start } from "../support/process.ts";

// The live part is left to the long run, since it depends on the machine's timing.
for (const part of ["offline", "device", "hours"]) {
  Deno.test(`the short soak passes: ${part}`, async () => {
    const child = start(`${ROOT}scripts/soak/main.ts`, [part, "--short", "--seed", "1"], {
      permissions: ["-A", "--v8-flags=--expose-gc"],
    });
    const { code, stdout, stderr } = await finish(child, { seconds: 240 });
    assert.equal(code, 0, stdout + stderr);
    assert.match(stdout, / ok$/m);
  });
}

import { OpenALBackend } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { ROOT } from "../support/process.ts";

Deno.test("the reference hides OpenALBackend's host and configure, which still exist", async () => {
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["doc", "--filter", "OpenALBackend", "mod.ts"],
    cwd: ROOT,
    env: { NO_COLOR: "1" },
  }).output();
  const reference = new TextDecoder().decode(stdout);
  assert.match(reference, /\btap\(/);
  assert.doesNotMatch(reference, /\bhost:|\bconfigure\(/);
  const backend = new OpenALBackend();
  assert.ok("host" in backend && typeof backend.configure === "function");
});

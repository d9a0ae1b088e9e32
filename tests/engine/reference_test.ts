import { NullBackend, SonicEngine } from "../../mod.ts";
import { COMMANDS } from "../../src/api/commands.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { ROOT } from "../support/process.ts";

/** These types are exported, but left out of the reference. */
const HIDDEN = [
  "BackendCommands",
  "Bound",
  "ForwardedCommands",
  "LoadedSource",
  "PlaybackCommands",
  "Settled",
];
const WITH_EXAMPLES = {
  SonicEngine: [
    "start",
    "play",
    "replace_playback",
    "load",
    "bus",
    "set_bus",
    "set_chain",
    "get_meter",
    "on",
  ],
  Playback: ["pause", "stop", "set_volume", "set_spatial_position", "set_effect"],
};

async function deno(...args) {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT })
    .output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

Deno.test("deno doc agrees with the table of commands", async (t) => {
  const [{ symbols }] = Object.values(JSON.parse(await deno("doc", "--json", "mod.ts")).nodes);
  const methodsOf = (owner) =>
    new Map(
      symbols.find(({ name }) => name === owner).declarations
        .flatMap(({ def }) => def.methods).map((method) => [method.name, method]),
    );
  const paramsOf = (method) => (method.functionDef ?? method).params.map(({ name }) => name);
  const summaryOf = (method) => method?.jsDoc?.doc ?? "";

  await t.step("SonicEngine has every command, with a summary and the table's arguments", () => {
    const methods = methodsOf("SonicEngine");
    for (const [name, { params }] of Object.entries(COMMANDS)) {
      assert.match(summaryOf(methods.get(name)), /^[A-Z]\w+ .{12}/s, name);
      const listed = paramsOf(methods.get(name)).filter((param) => param !== "signal");
      assert.deepEqual(listed, Object.keys(params), name);
    }
    for (const name of methods.keys()) {
      assert.ok(name.startsWith("[") || name in SonicEngine.prototype, name);
    }
  });

  await t.step("Playback has every command for a playback, and no other", async () => {
    await using engine = new SonicEngine(new NullBackend());
    const methods = methodsOf("Playback"), playback = await engine.start("a.wav");
    const names = Object.keys(COMMANDS).filter((name) => COMMANDS[name].on).concat(
      "get_playback_state",
    );
    assert.deepEqual([...methods.keys()].sort(), names.sort());
    for (const [name, method] of methods) {
      assert.match(summaryOf(method), /^[A-Z]\w+ .{12}/s, name);
      assert.deepEqual(paramsOf(method), Object.keys(COMMANDS[name].params).slice(1), name);
      assert.equal(typeof playback[name], "function", name);
    }
  });

  await t.step("Bus has every command for a bus, and no other", async () => {
    await using engine = new SonicEngine(new NullBackend());
    const methods = methodsOf("Bus"), bus = engine.bus("world");
    const names = Object.keys(COMMANDS).filter((name) => COMMANDS[name].on === "playback or bus");
    const others = ["dispose", "toString", "toJSON"];
    assert.deepEqual([...methods.keys()].sort(), [...names, "set_bus", ...others].sort());
    for (const [name, method] of methods) {
      assert.match(summaryOf(method), /^[A-Z]\w+ .{12}/s, name);
      assert.equal(typeof bus[name], "function", name);
      if (others.includes(name)) continue;
      assert.deepEqual(paramsOf(method), Object.keys(COMMANDS[name].params).slice(1), name);
    }
  });

  await t.step("the main commands have an example that calls them", () => {
    for (const [owner, names] of Object.entries(WITH_EXAMPLES)) {
      for (const name of names) {
        const example = methodsOf(owner).get(name).jsDoc.tags?.find(({ kind }) =>
          kind === "example"
        );
        assert.ok(example?.doc.includes(`.${name}(`), `${owner}.${name}`);
      }
    }
  });

  await t.step("internal types are not shown, but can be imported", async () => {
    assert.deepEqual(symbols.map(({ name }) => name).filter((name) => HIDDEN.includes(name)), []);
    using folder = new Folder();
    const program = folder.write("types.ts", `export type { ${HIDDEN} } from "${ROOT}mod.ts";`);
    await deno("check", "--config", "deno.json", program);
  });
});

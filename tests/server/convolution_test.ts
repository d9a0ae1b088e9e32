import { httpTransport, SonicClient } from "../../src/client/mod.ts";
import { assert, fails } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { mcpClient } from "../support/mcp.ts";
import { Pulse } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { Server } from "../support/server.ts";
import { steady } from "../support/signals.ts";

const chainWith = (impulse) => [{ type: "gain", db: 0 }, { type: "convolution", impulse }];
const NOISE = { kind: "generator", sound: "white-noise" };

Deno.test("over HTTP and MCP, an impulse is confined as a source is, in every command", async () => {
  await using _pulse = await Pulse.start("a");
  using allowed = new Folder(), other = new Folder();
  const inside = allowed.wav(steady(0.5, 1)), outside = other.wav(steady(0.5, 1));
  Deno.symlinkSync(outside, allowed.at("link.wav"));
  await using site = new Server(() => new Response(Deno.readFileSync(inside)));
  await using served = await Served.start(other, ["--allow-dir", allowed.path]);
  const client = new SonicClient(httpTransport(served.url));
  const id = await client.play(NOISE);
  const commands = [
    (chain) => client.set_chain("master", chain),
    (chain) => client.set_bus("cave", { chain }),
    (chain) => client.play(NOISE, { chain }),
    (chain) => client.replace_playback(id, NOISE, { chain }),
  ];
  await client.register_asset("room", inside);
  for (const send of commands) {
    for (const path of [outside, `file://${outside}`, allowed.at("link.wav")]) {
      await fails(send(chainWith(path)), "permission_denied", "--allow-dir");
    }
    await fails(send(chainWith(site.url())), "permission_denied", "--allow-url");
    await fails(send(chainWith({ kind: "loaded", sound_id: "a" })), "permission_denied", "library");
    await send([...chainWith(inside), ...chainWith("room")]);
  }
  assert.equal(site.requests.length, 0);
  const { paths } = await served.api("openapi.json");
  assert.match(JSON.stringify(paths), /"impulse":\{"type":"string"/);

  await using mcp = await mcpClient(["--allow-dir", allowed.path, "--allow-url"]);
  const play = (impulse) =>
    mcp.call("play", { source: NOISE, options: { chain: chainWith(impulse) } });
  assert.equal((await play(outside)).code, "permission_denied");
  for (const impulse of [inside, site.url()]) assert.ok((await play(impulse)).playback_id);
});

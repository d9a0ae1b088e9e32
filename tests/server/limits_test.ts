import { LIMITS, OpenALBackend } from "../../mod.ts";
import { assert, below, sleep } from "../support/assert.ts";
import { Pulse } from "../support/pulse.ts";
import { site } from "../support/site.ts";

/** Takes every place on a route, sees the next client refused, and sees a place freed. */
async function fillUp(api, line, limit) {
  const clients = [];
  for (let i = 0; i < limit; i++) clients.push(await api.raw(line));
  assert.ok(clients.every(({ ok }) => ok));
  const [status, { error }] = await api.ask(line);
  assert.equal(status, 503);
  assert.match(error, new RegExp(`limit of ${limit} `));
  await clients.pop().body.cancel();
  clients.push(await api.raw(line));
  assert.equal(clients.at(-1).status, 200);
  for (const { body } of clients) await body.cancel();
}

Deno.test("one event client too many is refused, until another leaves", async () => {
  await using api = site();
  await fillUp(api, "GET events", LIMITS.event_clients);
});

Deno.test("one listener too many is refused, until another leaves", async () => {
  await using api = site({ backend: new OpenALBackend() });
  await fillUp(api, "GET stream", LIMITS.stream_listeners);
});

Deno.test("a listener that reads nothing is dropped, and one that reads is not", async () => {
  await using _ = await Pulse.start("a");
  const backend = new OpenALBackend();
  let mixed;
  backend.tap = (listener) => (mixed = listener, () => {});
  await using api = site({ backend });
  const [stalled, reader] = [await api.raw("GET stream"), await api.raw("GET stream")].map((
    { body },
  ) => body.getReader());
  let dropped = null;
  stalled.closed.catch((error) => dropped = error);
  let seconds = 0;
  for (; !dropped && seconds < 60; seconds++) {
    mixed(new Float32Array(2 * 48000), 48000);
    await reader.read();
  }
  assert.match(dropped.message, /fell behind/);
  below(seconds, 20);
  await reader.read();
  await reader.cancel();
});

Deno.test("an upload past the limit is refused, declared or not, and leaves no file", async () => {
  await using api = site();
  const line = "POST sounds/upload?name=big.wav";
  const declared = { "content-length": String(LIMITS.upload_bytes + 1) };
  const endless = new ReadableStream({ pull: (body) => body.enqueue(new Uint8Array(1 << 24)) });
  for (const args of [["RIFF", declared], [endless]]) {
    const [status, { error }] = await api.ask(line, ...args);
    assert.deepEqual([status, error.includes(String(LIMITS.upload_bytes))], [413, true], error);
  }
  assert.deepEqual([...Deno.readDirSync(api.folder.at("custom"))], []);
});

Deno.test("a body that never ends is refused at the limit", async () => {
  await using api = site();
  const endless = new ReadableStream({ pull: (body) => body.enqueue(new Uint8Array(1 << 16)) });
  assert.equal(await api.status("POST presets", endless), 413);
});

const HEADERS = {
  "content-type": "application/json",
  accept: "application/json, text/event-stream",
};

function mcpOver(api) {
  let sent = 0;
  const send = (session, message) =>
    api.raw(
      "POST /mcp",
      { jsonrpc: "2.0", ...message },
      { ...HEADERS, ...session && { "mcp-session-id": session } },
      // Each from an address of its own, to stay clear of the rate limit.
      `127.0.${sent >> 8}.${sent++ & 255}`,
    );
  async function open() {
    const clientInfo = { name: "test", version: "1" };
    const params = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo };
    const response = await send(null, { id: 0, method: "initialize", params });
    await response.text();
    return response.headers.get("mcp-session-id");
  }
  return { send, open };
}

Deno.test("one MCP session too many ends the one unused for longest", async () => {
  await using api = site();
  const { send, open } = mcpOver(api);
  const ping = async (session) => {
    const response = await send(session, { id: 1, method: "ping" });
    await response.text();
    return response.status;
  };
  const sessions = [];
  for (let i = 0; i < LIMITS.mcp_sessions; i++) sessions.push(await open());
  assert.equal(await ping(sessions[0]), 200);
  await open();
  assert.deepEqual(await Promise.all(sessions.slice(0, 3).map(ping)), [200, 404, 200]);
});

Deno.test("a cancelled MCP call does not leave its HTTP response open", async () => {
  await using api = site();
  const { send, open } = mcpOver(api);
  const session = await open();
  const params = { name: "say", arguments: { text: "Good morning. ".repeat(500), wait: true } };
  const waiting = await send(session, { id: 7, method: "tools/call", params });
  await sleep(50);
  await send(session, { method: "notifications/cancelled", params: { requestId: 7 } });
  assert.doesNotMatch(await waiting.text(), /"result"/);
});

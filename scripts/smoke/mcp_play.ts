import { linesOf } from "../../src/remote/wire/lines.ts";

const POLL_MS = 50;

/** Has an MCP server on a child's pipes play a file to its end, and then lets the child go. */
export async function playOverMcp(child: Deno.ChildProcess, path: string): Promise<void> {
  const log = new Response(child.stderr).text();
  const lines = linesOf(child.stdout, Infinity);
  const writer = child.stdin.getWriter();
  const send = (message: object): Promise<void> =>
    writer.write(new TextEncoder().encode(JSON.stringify({ jsonrpc: "2.0", ...message }) + "\n"))
      .catch(() => {});
  let id = 0;

  async function ask(method: string, params: object): Promise<Record<string, unknown>> {
    await send({ id: ++id, method, params });
    const { value } = await lines.next();
    if (!value) throw new Error(`sonal mcp did not answer ${method}: ${await log}`);
    const { result } = JSON.parse(value.text);
    if (!result || result.isError) throw new Error(`sonal mcp answered ${value.text}`);
    return result.structuredContent ?? result;
  }
  const call = (name: string, input: object): Promise<Record<string, unknown>> =>
    ask("tools/call", { name, arguments: input });

  try {
    const clientInfo = { name: "smoke", version: "1" };
    await ask("initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo });
    await send({ method: "notifications/initialized" });
    const { playback_id } = await call("play", { source: { kind: "asset", asset_ref: path } });
    while ((await call("get_playback_state", { playback_id })).status !== "stopped") {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  } finally {
    await writer.close().catch(() => {});
    await Promise.all([Array.fromAsync(lines), log, child.status]);
  }
}

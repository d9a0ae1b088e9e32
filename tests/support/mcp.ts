import { Client } from "@modelcontextprotocol/sdk/client";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { assert } from "./assert.ts";
import { CLI, RUN } from "./process.ts";

/** The SDK's own client, on the real process. Anything on stdout that is not protocol fails it. */
export async function mcpClient(args = [], { env = {}, script = [CLI, "mcp"], cwd } = {}) {
  const client = new Client({ name: "test", version: "1" });
  const faults = [];
  client.onerror = (error) => faults.push(error.message);
  await client.connect(
    new StdioClientTransport({
      command: Deno.execPath(),
      args: [...RUN, "-A", ...script, ...args],
      env: { ...Deno.env.toObject(), ...env },
      stderr: "ignore",
      cwd,
    }),
  );
  // Once it has the list, the client checks each answer against the tool's output schema.
  const { tools } = await client.listTools();
  return {
    client,
    tools,
    /** The answer, or the error's code and message. */
    async call(name, input = {}, options = {}) {
      const { content, structuredContent, isError } = await client.callTool(
        { name, arguments: input },
        undefined,
        options,
      );
      const value = JSON.parse(content[0].text);
      assert.deepEqual(structuredContent, isError ? undefined : value);
      return value;
    },
    async [Symbol.asyncDispose]() {
      await client.close();
      assert.deepEqual(faults, []);
    },
  };
}

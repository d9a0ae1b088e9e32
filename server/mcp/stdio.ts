// @ts-types="@modelcontextprotocol/sdk/server/stdio"
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import process from "node:process";
import { Writable } from "node:stream";
import { takeStdout } from "../../ffi/private_stdout.ts";
import { createMcpServer, type McpOptions } from "./server.ts";

/**
 * Serves MCP on standard input and output, until the client has gone. From the call on, whatever
 * else the process prints goes to stderr.
 */
export async function serveMcp(options: McpOptions): Promise<void> {
  const write = takeStdout();
  const output = new Writable({
    write: (chunk, _, done) => void write(chunk).then(() => done(), done),
  });
  const gone = new Promise((resolve) => {
    output.on("error", resolve);
    process.stdin.on("end", resolve).on("error", resolve);
  });
  const server = createMcpServer(options);
  await server.connect(new StdioServerTransport(process.stdin, output));
  await gone;
  // A client that sent its requests and closed its end at once may still be reading.
  await new Promise((resolve) => setTimeout(resolve));
  await server.close();
  await new Promise((resolve) => output.end(resolve));
}

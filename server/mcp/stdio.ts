// @ts-types="npm:@modelcontextprotocol/sdk@^1.32.3/server/stdio"
import process from "node:process";
import { StdioServerTransport } from "npm:@modelcontextprotocol/sdk@^1.32.3/server/stdio.js";
import { Writable } from "node:stream";
import { takeStdout } from "../../ffi/process/private_stdout.ts";
import { Mixer } from "../../src/ambient/mixer.ts";
import { printable } from "../../src/support/text.ts";
import { createMcpServer, type McpOptions } from "./server.ts";

/**
 * Schedules start this much late here, so that a running `sonal serve`, whose page can stop the
 * mix, claims them first.
 */
const YIELD_MS = 2000;
const PARSE_ERROR = { code: -32700, message: "A line was not JSON." };
const INVALID_REQUEST = { code: -32600, message: "A line was not a JSON-RPC message." };

/**
 * Serves MCP on standard input and output, until the client has gone. From the call on, whatever
 * else the process prints goes to stderr.
 */
export async function serveMcp(options: McpOptions): Promise<void> {
  const write = takeStdout(), { allowDirs, allowUrl } = options;
  const output = new Writable({
    write: (chunk, _, done) => void write(chunk).then(() => done(), done),
  });
  const mixer = options.mixer ??
    new Mixer(options.engine, {
      onWarning: (message) => process.stderr.write(`sonal: ${printable(message)}\n`),
    });
  const server = createMcpServer({ ...options, mixer }), watch = new AbortController();
  mixer.schedules.run({
    signal: watch.signal,
    keepAlive: false,
    yieldMs: YIELD_MS,
    access: { allowDirs, allowUrl },
  });
  const transport = new StdioServerTransport(process.stdin, output);
  const gone = new Promise<unknown>((resolve) => {
    // The SDK closes the server when a line is too long.
    server.onclose = () => resolve(null);
    output.on("error", resolve);
    process.stdin.on("end", resolve).on("error", resolve);
  });
  server.onerror = (error) => {
    const unreadable = error instanceof SyntaxError
      ? PARSE_ERROR
      : error.name === "ZodError"
      ? INVALID_REQUEST
      : null;
    if (unreadable) transport.send({ jsonrpc: "2.0", error: unreadable }).catch(() => {});
    process.stderr.write(`sonal: MCP: ${printable(unreadable?.message ?? error.message)}\n`);
  };
  await server.connect(transport);
  await gone;
  watch.abort();
  if (!options.mixer) await mixer[Symbol.asyncDispose]();
  // Pending responses get one more tick, since a client that has closed stdin may still be reading
  // stdout.
  await new Promise((resolve) => setTimeout(resolve));
  await server.close();
  await new Promise((resolve) => output.end(resolve));
}

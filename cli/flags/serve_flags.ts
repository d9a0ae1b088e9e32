import { messageOf } from "../../src/api/error.ts";
import { wholeNumber } from "../../src/backends/options.ts";
import type { Latency } from "../../src/devices/latency.ts";
import type { Access } from "../../src/queue/access.ts";
import { optionalVariable } from "../../src/support/environment.ts";
import { quote } from "../../src/support/text.ts";
import { ACCESS_FLAGS, accessArguments, accessOf } from "./access_flags.ts";
import { type Arguments, type Flag, UsageError } from "./arguments.ts";
import { LATENCY_FLAG, latencyOf } from "./latency_flag.ts";
import { checked } from "./values.ts";

const MAX_TOKEN_FILE_BYTES = 4096;

export const SERVE_FLAGS: Record<string, Flag> = {
  port: { value: "PORT", help: "Default: PORT, or 3456. 0 takes any free one" },
  host: { value: "ADDRESS", help: "Default 127.0.0.1. Use 0.0.0.0 to let a phone in" },
  token: { value: "TOKEN", help: "Default: SONAL_TOKEN. Beyond loopback, one is made if need be" },
  "token-file": { value: "FILE", help: "Read the token from here, so that ps does not show it" },
  open: { help: "Open the page in a browser" },
  resume: { help: "Bring back the mix that was playing when it last stopped" },
  snapcast: { value: "HOST:PORT", help: "Play to a snapserver's TCP source" },
  "allow-host": { value: "NAME", help: "Another name that it is reached by (repeatable)" },
  ...LATENCY_FLAG,
  ...ACCESS_FLAGS,
};

export interface ServeRequest {
  port: number;
  hostname: string;
  token?: string | undefined;
  open: boolean;
  resume: boolean;
  snapcast?: string | undefined;
  latency?: Latency | undefined;
  allowHosts: string[];
  access: Access;
}

/** Reads a token, which is the only line of a file. */
export async function readToken(path: string): Promise<string> {
  try {
    const { isFile, size } = await Deno.stat(path);
    if (!isFile) throw new Error("it is not a file.");
    if (size > MAX_TOKEN_FILE_BYTES) throw new Error(`it is over ${MAX_TOKEN_FILE_BYTES} bytes.`);
    const token = /^\ufeff?([^\r\n]+)[\r\n]*$/.exec(await Deno.readTextFile(path))?.[1];
    if (!token) throw new Error("it must hold one line.");
    return token;
  } catch (error) {
    throw new Error(`Could not read a token from ${quote(path)}: ${messageOf(error)}`);
  }
}

async function tokenOf({ flags }: Arguments): Promise<string | undefined> {
  const path = flags.get("token-file");
  if (path === undefined) return flags.get("token") ?? optionalVariable("SONAL_TOKEN");
  if (flags.has("token")) throw new UsageError("Give --token or --token-file, but not both.");
  return await readToken(path);
}

/** Reads and checks the flags of `serve`. */
export async function serveRequest(args: Arguments): Promise<ServeRequest> {
  const { flags, repeated } = args;
  const text = flags.get("port") ?? optionalVariable("PORT") ?? "3456";
  const number = /^\d{1,5}$/.test(text) ? Number(text) : NaN;
  return {
    port: checked("The port", wholeNumber(0, 65535), number, text),
    hostname: flags.get("host") ?? "127.0.0.1",
    token: await tokenOf(args),
    open: flags.has("open"),
    resume: flags.has("resume"),
    snapcast: flags.get("snapcast"),
    latency: latencyOf(args),
    allowHosts: repeated.get("allow-host") ?? [],
    access: await accessOf(args),
  };
}

/** Turns a request back into flags, leaving out the token and `--open`. */
export function serveArguments(request: ServeRequest): string[] {
  const { hostname, port, resume, snapcast, latency, allowHosts, access } = request;
  return [
    `--host=${hostname}`,
    `--port=${port}`,
    ...resume ? ["--resume"] : [],
    ...snapcast ? [`--snapcast=${snapcast}`] : [],
    ...latency ? [`--latency=${latency}`] : [],
    ...allowHosts.map((name) => `--allow-host=${name}`),
    ...accessArguments(access),
  ];
}

import { join } from "node:path";
import { renderUnicodeCompact } from "npm:uqr@^0.1.3";
import { isLoopback } from "../../server/http/guards.ts";
import { dataFolder } from "../../src/ambient/storage/folders.ts";
import { messageOf } from "../../src/api/error.ts";
import { isGranted } from "../../src/support/environment.ts";
import { quote } from "../../src/support/text.ts";
import { writePrivately } from "./private_file.ts";

/** Returns the address by which another machine can reach the server. */
function reachableAddress(hostname: string): string {
  if (hostname !== "0.0.0.0" && hostname !== "::") {
    return hostname.includes(":") ? `[${hostname}]` : hostname;
  }
  const cards = isGranted({ name: "sys", kind: "networkInterfaces" })
    ? Deno.networkInterfaces()
    : [];
  return cards.find(({ family, address }) => family === "IPv4" && !isLoopback(address))?.address ??
    "127.0.0.1";
}

/** Returns the link to the page of a server that listens there. */
export function linkTo(hostname: string, port: number, token?: string): string {
  const query = token ? `?token=${encodeURIComponent(token)}` : "";
  return `http://${reachableAddress(hostname)}:${port}/${query}`;
}

export function qrCode(link: string): string {
  return renderUnicodeCompact(link);
}

/**
 * Gives the lines that say where a server is. Only a terminal is shown the token, since anything
 * else may be a log. A token that the server has `made` then goes to a file.
 */
export async function greeting(
  hostname: string,
  port: number,
  token: string | undefined,
  made: boolean,
): Promise<string> {
  const link = linkTo(hostname, port, token);
  if (!token || Deno.stderr.isTerminal()) {
    return `Sonal is at ${link}\n${isLoopback(hostname) ? "" : qrCode(link) + "\n"}`;
  }
  async function saveLink(): Promise<string> {
    const path = join(dataFolder(), "link.txt");
    await writePrivately(path, `${link}\n`);
    return `The link with its token is in ${quote(path)}.`;
  }
  const where = !made
    ? "It needs the token that it was given."
    : await saveLink().catch((error) =>
      `Its token could not be saved, so give it one in SONAL_TOKEN: ${messageOf(error)}`
    );
  return `Sonal is at ${linkTo(hostname, port)}\n${where}\n`;
}

export function newToken(): string {
  const random = crypto.getRandomValues(new Uint8Array(16));
  return random.toBase64({ alphabet: "base64url", omitPadding: true });
}

/** Explains why a server could not listen. */
export function listenFailure(error: unknown, hostname: string, port: number): Error {
  return new Error(
    error instanceof Deno.errors.AddrInUse
      ? `Port ${port} is in use. Choose another with --port.`
      : `Could not listen on ${hostname}, port ${port}: ${messageOf(error)}`,
  );
}

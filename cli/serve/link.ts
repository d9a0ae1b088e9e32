import { join } from "node:path";
import { renderUnicodeCompact } from "npm:uqr@^0.1.3";
import { dataFolder } from "../../src/ambient/storage/folders.ts";
import { messageOf } from "../../src/api/error.ts";
import { quote } from "../../src/support/text.ts";

/** Writes a file that only its owner can read, whatever was there before. */
async function writePrivately(folder: string, name: string, text: string): Promise<string> {
  const path = join(folder, name);
  await Deno.mkdir(folder, { recursive: true });
  await Deno.remove(path).catch(() => {});
  await Deno.writeTextFile(path, text, { mode: 0o600, createNew: true });
  return path;
}

export function linkTo(address: string, token: string | undefined): string {
  return token ? `${address}?token=${encodeURIComponent(token)}` : address;
}

/**
 * Gives the lines that say where a server is. Only a terminal is shown the token, since anything
 * else may be a log. A token that the server has `made` then goes to a file.
 */
export async function greeting(
  address: string,
  token: string | undefined,
  made: boolean,
  withCode: boolean,
): Promise<string> {
  const link = linkTo(address, token);
  if (!token || Deno.stderr.isTerminal()) {
    return `Sonal is at ${link}\n${withCode ? renderUnicodeCompact(link) + "\n" : ""}`;
  }
  const where = !made
    ? "It needs the token that it was given."
    : await Promise.try(() => writePrivately(dataFolder(), "link.txt", `${link}\n`)).then(
      (path) => `The link with its token is in ${quote(path)}.`,
      (error) => `Its token could not be saved, so give it one in SONAL_TOKEN: ${messageOf(error)}`,
    );
  return `Sonal is at ${address}\n${where}\n`;
}

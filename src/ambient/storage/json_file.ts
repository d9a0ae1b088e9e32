import { dirname } from "node:path";
import { JobQueue } from "../../support/job_queue.ts";
import { messageOf } from "../../api/error.ts";
import { printable, quote } from "../../support/text.ts";
import { decodeText, isInCodePage } from "../../support/text_file.ts";
import { lockFile, replaceFile } from "../../support/replace_file.ts";
import { MixerError } from "../error.ts";
import { parseLoosely, textOf } from "./json_text.ts";

export function storageFailure(action: string, path: string, error: unknown): Error {
  if (error instanceof MixerError || error instanceof Deno.errors.NotCapable) return error;
  return new MixerError(
    "storage",
    `Could not ${action} ${quote(path)}: ${messageOf(error).replace(/ \(os error.*/s, "")}`,
  );
}

type Warn = (message: string) => void;

/**
 * Keeps a copy of a damaged file. The copy is named by its hash, so that repeated reads make only
 * one.
 */
async function keepCopy(path: string, bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex().slice(0, 8);
  const copy = `${path}.damaged-${hash}`;
  if ((await Deno.stat(copy).catch(() => null))?.size !== bytes.length) {
    await Deno.copyFile(path, copy);
    await Deno.writeFile(copy, bytes);
  }
  return copy;
}

async function load(
  path: string,
  warn: Warn | undefined,
  toReplace: boolean,
): Promise<{ value: unknown; text: string }> {
  let bytes;
  try {
    bytes = await Deno.readFile(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return { value: undefined, text: "" };
    throw storageFailure("read", path, error);
  }
  if (isInCodePage(bytes)) {
    warn?.(`${quote(path)} was read as Windows-1252. If its names look wrong, save it as UTF-8.`);
  }
  // DOS editors end a file with Ctrl-Z.
  const whole = decodeText(bytes).replaceAll("\x1a", "").trim();
  // A file that was pasted from a chat may still be in its Markdown fence.
  const text = /^```\w*\r?\n(.*)```$/s.exec(whole)?.[1]?.trim() ?? whole;
  const refusal = (reason: string): MixerError =>
    new MixerError(
      "storage",
      `${quote(path)} is not valid JSON (${reason}). It has been left as it is.`,
    );
  let parsed;
  try {
    parsed = parseLoosely(text);
  } catch (error) {
    throw refusal(printable(messageOf(error)));
  }
  const { value, damage } = parsed;
  if (!damage) return { value, text };
  // A damaged file is refused if there is no `warn`, since entries would go missing unnoticed.
  if (!warn) throw refusal(`line ${damage.line}`);
  const copy = await keepCopy(path, bytes).catch((error) =>
    toReplace ? Promise.reject(error) : null
  );
  const count = Object.keys(value ?? []).length;
  warn(
    `${quote(path)} is damaged or cut short at line ${damage.line}. ` +
      `${count} whole ${count === 1 ? "entry was" : "entries were"} recovered.` +
      damage.broken.slice(0, 3).map((part) =>
        ` ${
          quote(/"(?:name|time)"\s*:\s*"([^"]*)"/.exec(part)?.[1] ?? part.slice(0, 40))
        } could not be read, and stays in the file.`
      ).join("") +
      (copy ? ` A copy of the damaged file is kept as ${quote(copy)}.` : ""),
  );
  return { value, text };
}

/**
 * Reads a JSON file in any encoding. Returns undefined if it is missing or blank. With `warn`, a
 * damaged file gives its intact entries.
 */
export async function readJson(path: string, warn?: Warn): Promise<unknown> {
  return (await load(path, warn, false)).value;
}

const MAX_LOCK_WAIT_MS = 10_000;
/** A process updates one file at a time, so that updates keep the order of their calls. */
const updates = new JobQueue();

/**
 * Replaces a file with what `change` makes of it. The file is always whole, old or new, and no
 * other process's update is lost.
 */
export function updateJson(
  path: string,
  change: (read: () => Promise<unknown>) => unknown,
  warn?: Warn,
): Promise<void> {
  return updates.run(async () => {
    await Deno.mkdir(dirname(path), { recursive: true });
    const real = await Deno.realPath(path).catch(() => path);
    using _lock = await lockFile(real, MAX_LOCK_WAIT_MS);
    let oldText = "";
    const value = await change(async () => {
      const old = await load(real, warn, true);
      oldText = old.text;
      return old.value;
    });
    await replaceFile(real, new TextEncoder().encode(textOf(value, oldText)));
  }).catch((error) => Promise.reject(storageFailure("write", path, error)));
}

import { dirname } from "node:path";
import { Turns } from "../../ffi/turns.ts";
import { messageOf } from "../api/error.ts";
import { quote } from "../support/text.ts";
import { decodeText, isInCodePage } from "../support/text_file.ts";
import { MixerError } from "./error.ts";

export function storageFailure(action: string, path: string, error: unknown): Error {
  if (error instanceof MixerError || error instanceof Deno.errors.NotCapable) return error;
  return new MixerError(
    "storage",
    `Could not ${action} ${quote(path)}: ${messageOf(error).replace(/ \(os error.*/s, "")}`,
  );
}

/** Keeps an integer that is too long for a number as it was written. */
function keepDigits(_: string, value: unknown, context?: { source?: string }): unknown {
  const tooLong = typeof value === "number" && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER);
  return tooLong ? Reflect.get(JSON, "rawJSON")(context!.source) : value;
}

/** A file's value, however it was saved. Undefined if it is missing or blank. */
export async function readJson(path: string, warn?: (message: string) => void): Promise<unknown> {
  let text;
  try {
    const bytes = await Deno.readFile(path);
    if (isInCodePage(bytes)) {
      warn?.(`${quote(path)} was read as Windows-1252. If its names look wrong, save it as UTF-8.`);
    }
    // DOS editors end a file with Ctrl-Z.
    text = decodeText(bytes).replaceAll("\x1a", "").trim();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw storageFailure("read", path, error);
  }
  try {
    return text === "" ? undefined : JSON.parse(text, keepDigits);
  } catch (error) {
    throw new MixerError(
      "storage",
      `${quote(path)} is not valid JSON (${messageOf(error)}). It has been left as it is.`,
    );
  }
}

async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  // One name will do, as the lock is held. What a killed writer left there is simply reused.
  const temporary = `${path}.tmp`;
  const mode = (await Deno.stat(path).catch(() => null))?.mode;
  try {
    {
      using file = await Deno.open(temporary, {
        write: true,
        create: true,
        truncate: true,
        mode: mode ? mode & 0o777 : undefined,
      });
      for (let at = 0; at < bytes.length;) at += await file.write(bytes.subarray(at));
      await file.sync();
    }
    await Deno.rename(temporary, path);
  } catch (error) {
    await Deno.remove(temporary).catch(() => {});
    throw error;
  }
  // The new name is on the disk only once its folder is. Windows cannot open a folder.
  using folder = await Deno.open(dirname(path)).catch(() => null);
  await folder?.sync().catch(() => {});
}

const LONGEST_LOCK_WAIT_MS = 10_000;
/** One at a time within a process, so that updates keep the order of their calls. */
const updates = new Turns();

/**
 * Replaces a file with what `change` makes of it. The file is always whole, old or new, and no
 * other process's update is lost.
 */
export function updateJson(
  path: string,
  change: (read: () => Promise<unknown>) => unknown,
  warn?: (message: string) => void,
): Promise<void> {
  return updates.take(async () => {
    await Deno.mkdir(dirname(path), { recursive: true });
    const real = await Deno.realPath(path).catch(() => path);
    using lock = await Deno.open(`${real}.lock`, { write: true, create: true });
    for (const deadline = Date.now() + LONGEST_LOCK_WAIT_MS; !await lock.tryLock(true);) {
      if (Date.now() > deadline) throw new Error("another process has kept it locked");
      await new Promise((resolve) => setTimeout(resolve, 10 * Math.random()));
    }
    const value = await change(() => readJson(real, warn));
    await replaceFile(real, new TextEncoder().encode(JSON.stringify(value, null, 2) + "\n"));
  }).catch((error) => Promise.reject(storageFailure("write", path, error)));
}

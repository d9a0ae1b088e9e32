import { join, parse } from "node:path";
import { Turns } from "../../ffi/turns.ts";
import type { Catalog } from "../../src/ambient/catalog.ts";
import { soundFiles, updateMeta } from "../../src/ambient/custom_sounds.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { SoundInfo } from "../../src/api/sources.ts";
import { fileBytes } from "../../src/sources/decode/bytes/file_bytes.ts";
import { inspect } from "../../src/sources/decode/inspect/inspect.ts";
import { quote } from "../../src/support/text.ts";
import { refusal } from "./refusal.ts";

/** What could lead out of the folder, hide the file or take the place of `_meta.json`. */
const REFUSED_NAME = /^\s*$|^\.(?!\.\.[^.])|[\\/\p{Cc}]|\.json$/iu;
/** What some systems cannot store. */
const AWKWARD_NAME = /^\.|[. ]$|[:*?"<>|]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const LONGEST_NAME_BYTES = 200, LONGEST_TITLE = 1000;

/** A name that any system can store. Its hash keeps `a?` and `a:` apart. */
async function storedName(name: string): Promise<string> {
  const encoder = new TextEncoder(), { name: stem, ext } = parse(name);
  if (!AWKWARD_NAME.test(name) && encoder.encode(name).length <= LONGEST_NAME_BYTES) return name;
  const hash = new Uint8Array(
    await crypto.subtle.digest("SHA-256", encoder.encode(stem.normalize())),
  ).toHex().slice(0, 8);
  const words = stem.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-") ?? "sound";
  return `${[...words].slice(0, 40).join("")}-${hash}${/^\.\w{1,8}$/.test(ext) ? ext : ".audio"}`;
}

async function receive(body: ReadableStream<Uint8Array> | null, path: string): Promise<number> {
  using file = await Deno.open(path, { write: true, createNew: true });
  let size = 0;
  for await (const chunk of body ?? []) {
    if ((size += chunk.length) > LIMITS.upload_bytes) {
      throw refusal(413, `A sound can be ${LIMITS.upload_bytes} bytes at most.`);
    }
    for (let at = 0; at < chunk.length;) at += await file.write(chunk.subarray(at));
  }
  await file.sync();
  return size;
}

/** Finished uploads take their places one at a time, so that two cannot both find a name free. */
const moves = new Turns();

/** Stores a sound in the custom folder. It appears whole or not at all. */
export async function upload(
  catalog: Catalog,
  name: string,
  replace: boolean,
  request: Request,
  warn: (message: string) => void,
): Promise<SoundInfo> {
  const folder = catalog.customFolder;
  if (!folder) throw refusal(500, "There is no custom folder. Set STILLPOINT_CUSTOM_PATH.");
  if (REFUSED_NAME.test(name) || name.length > LONGEST_TITLE) {
    throw refusal(400, `${quote(name)} cannot be the name of a sound's file.`);
  }
  if (Number(request.headers.get("content-length")) > LIMITS.upload_bytes) {
    throw refusal(413, `A sound can be ${LIMITS.upload_bytes} bytes at most.`);
  }
  const stored = await storedName(name),
    path = join(folder, stored),
    stem = parse(stored).name,
    title = parse(name).name;
  const temporary = join(folder, `.upload-${crypto.randomUUID()}`);
  await Deno.mkdir(folder, { recursive: true });
  try {
    const bytes = await fileBytes(temporary, await receive(request.body, temporary));
    if (typeof await inspect(bytes).finally(() => bytes.close()) === "string") {
      throw refusal(400, `${quote(name)} is not audio.`);
    }
    await moves.take(async () => {
      const old = (await soundFiles(folder, () => {})).get(stem);
      if (!replace && (old || await Deno.lstat(path).catch(() => null))) {
        throw refusal(409, `There is already a sound named ${quote(title)}.`);
      }
      if (stored !== name && !old) await updateMeta(path, { name: title }, warn);
      await Deno.rename(temporary, path);
      if (old && await Deno.realPath(old) !== await Deno.realPath(path)) await Deno.remove(old);
    });
  } finally {
    await Deno.remove(temporary).catch(() => {});
  }
  return (await catalog.reload()).sounds.find(({ id }) => id === `custom:${stem}`)!;
}

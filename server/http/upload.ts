import { join, parse } from "node:path";
import { Turns } from "../../ffi/turns.ts";
import type { Catalog } from "../../src/ambient/catalog.ts";
import { soundFiles } from "../../src/ambient/custom_sounds.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { SoundInfo } from "../../src/api/sources.ts";
import { fileBytes } from "../../src/sources/decode/bytes/file_bytes.ts";
import { inspect } from "../../src/sources/decode/inspect/inspect.ts";
import { quote } from "../../src/support/text.ts";
import { refusal } from "./refusal.ts";

/** What could lead out of the folder, hide the file, or fail on another system. */
const UNSAFE_NAME =
  /^$|^\.|[. ]$|[\\/:*?"<>|\p{Cc}]|\.json$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;
const LONGEST_NAME_BYTES = 200;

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
): Promise<SoundInfo> {
  const folder = catalog.customFolder;
  if (!folder) throw refusal(500, "There is no custom folder. Set STILLPOINT_CUSTOM_PATH.");
  if (UNSAFE_NAME.test(name) || new TextEncoder().encode(name).length > LONGEST_NAME_BYTES) {
    throw refusal(400, `${quote(name)} cannot be the name of a sound's file.`);
  }
  if (Number(request.headers.get("content-length")) > LIMITS.upload_bytes) {
    throw refusal(413, `A sound can be ${LIMITS.upload_bytes} bytes at most.`);
  }
  const [path, stem] = [join(folder, name), parse(name).name];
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
        throw refusal(409, `There is already a sound named ${quote(stem)}.`);
      }
      await Deno.rename(temporary, path);
      if (old && await Deno.realPath(old) !== await Deno.realPath(path)) await Deno.remove(old);
    });
  } finally {
    await Deno.remove(temporary).catch(() => {});
  }
  return (await catalog.reload()).sounds.find(({ id }) => id === `custom:${stem}`)!;
}

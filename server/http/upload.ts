import { join, parse } from "node:path";
import { JobQueue } from "../../src/support/job_queue.ts";
import { checkRecording } from "../../src/ambient/sounds/check_recording.ts";
import { soundFiles, updateMeta } from "../../src/ambient/sounds/custom_sounds.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import type { Layer } from "../../src/ambient/types.ts";
import { SonicEngineError } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { SoundInfo } from "../../src/api/sources.ts";
import { quote } from "../../src/support/text.ts";
import { whenFree } from "../../src/support/when_free.ts";
import { refusal } from "./refusal.ts";

/** Matches a name that could lead out of the folder, hide the file or replace `_meta.json`. */
const REFUSED_NAME = /^\s*$|^\.(?!\.\.[^.])|[\\/\p{Cc}]|\.json$/iu;
/** Matches a name that some file systems cannot store. */
const AWKWARD_NAME = /^\.|[. ]$|[:*?"<>|]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const MAX_NAME_BYTES = 200, MAX_TITLE = 1000;
/** Where a lock cannot tell, an upload that has not grown for this long counts as abandoned. */
const IDLE_MS = 10 * 60_000;

/**
 * Returns a file name that any system can store. A hash of the original keeps `a?` and `a:` apart.
 */
async function storedName(name: string): Promise<string> {
  const encoder = new TextEncoder(), { name: stem, ext } = parse(name);
  if (!AWKWARD_NAME.test(name) && encoder.encode(name).length <= MAX_NAME_BYTES) return name;
  const hash = new Uint8Array(
    await crypto.subtle.digest("SHA-256", encoder.encode(stem.normalize())),
  ).toHex().slice(0, 8);
  const words = stem.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-") ?? "sound";
  return `${[...words].slice(0, 40).join("")}-${hash}${/^\.\w{1,8}$/.test(ext) ? ext : ".audio"}`;
}

function checkSize(bytes: number): void {
  if (bytes > LIMITS.upload_bytes) {
    throw refusal(413, `A sound can be ${LIMITS.upload_bytes} bytes at most.`);
  }
}

async function receive(body: ReadableStream<Uint8Array> | null, file: Deno.FsFile): Promise<void> {
  let size = 0;
  for await (const chunk of body ?? []) {
    checkSize(size += chunk.length);
    for (let at = 0; at < chunk.length;) at += await file.write(chunk.subarray(at));
  }
  await file.sync();
}

const layerOf = (mixer: Mixer, id: string): Layer | undefined =>
  mixer.state.layers.find(({ soundId }) => soundId === id);

/**
 * Replaces a sound's file on Windows, where a file that is playing can be renamed but not
 * overwritten.
 */
async function swapOnWindows(
  mixer: Mixer,
  id: string,
  old: string,
  fresh: string,
  path: string,
): Promise<void> {
  const aside = `${fresh}-old`,
    moveAside = (): Promise<void> => Deno.rename(old, aside),
    layer = layerOf(mixer, id);
  const stopped = await moveAside().then(() => false, async () => {
    // A file that ffmpeg has open cannot even be renamed until its layer has stopped.
    if (layer) await mixer.remove(id);
    return await whenFree(moveAside).then(() => layer !== undefined);
  });
  await whenFree(() => Deno.rename(fresh, path)).catch((error) =>
    Deno.rename(aside, old).then(() => Promise.reject(error))
  );
  await Deno.remove(aside).catch(() => {});
  if (stopped) {
    await mixer.catalog.reload().then(() =>
      mixer.add(id, { volume: layer!.volume, swell: layer!.swell, tone: layer!.tone })
    );
  }
}

/**
 * Removes what a server that was killed in mid-upload left behind. Such a file has no lock on it,
 * which a live upload lacks only while it is empty.
 */
export async function removeAbandonedUploads(folder: string | null): Promise<void> {
  const entries = folder ? await Array.fromAsync(Deno.readDir(folder)).catch(() => []) : [];
  for (const { name } of entries.filter(({ name }) => /^\.upload-[\da-f-]{36}$/.test(name))) {
    const path = join(folder!, name);
    try {
      using file = await Deno.open(path);
      const { size, mtime } = await file.stat();
      const isIdle = Date.now() - Number(mtime) > IDLE_MS;
      const tellsByLock = size > 0 && Deno.build.os !== "windows";
      if ((tellsByLock || isIdle) && await file.tryLock(true)) await Deno.remove(path);
    } catch { /* Another server has removed it, or the folder is read-only. */ }
  }
}

/** Finished uploads are renamed one at a time, so that two cannot both find the same name free. */
const moves = new JobQueue();

/** Stores an uploaded sound in the custom folder. It appears only if all of it can be decoded. */
export async function upload(
  mixer: Mixer,
  name: string,
  replace: boolean,
  request: Request,
): Promise<SoundInfo> {
  const { catalog } = mixer, folder = catalog.customFolder;
  if (!folder) throw refusal(500, "There is no custom folder. Set STILLPOINT_CUSTOM_PATH.");
  if (REFUSED_NAME.test(name) || name.length > MAX_TITLE) {
    throw refusal(400, `${quote(name)} cannot be the name of a sound's file.`);
  }
  checkSize(Number(request.headers.get("content-length")));
  const stored = await storedName(name),
    path = join(folder, stored),
    stem = parse(stored).name,
    title = parse(name).name;
  const id = `custom:${stem}`, temporary = join(folder, `.upload-${crypto.randomUUID()}`);
  await removeAbandonedUploads(folder);
  await Deno.mkdir(folder, { recursive: true });
  try {
    using file = await Deno.open(temporary, { read: true, write: true, createNew: true });
    // The lock shows other servers that this upload is alive. Windows would let nobody read the file.
    if (Deno.build.os !== "windows") await file.lock(true).catch(() => {});
    await receive(request.body, file);
    await checkRecording(temporary, quote(name)).catch((error) => {
      const isBadFile = error instanceof SonicEngineError &&
        error.sonic.code === "unsupported_format";
      throw isBadFile ? refusal(400, error.message) : error;
    });
    await moves.run(async () => {
      const old = [...await soundFiles(folder, () => {})].find(([other]) =>
        other.normalize() === stem.normalize()
      )?.[1];
      if (!replace && (old || await Deno.lstat(path).catch(() => null))) {
        throw refusal(409, `There is already a sound named ${quote(title)}.`);
      }
      if (stored !== name && !old) {
        await updateMeta(path, { name: title }, (message) => mixer.report("warning", message));
      }
      if (old && Deno.build.os === "windows") {
        return await swapOnWindows(mixer, id, old, temporary, path);
      }
      await Deno.rename(temporary, path);
      if (old && await Deno.realPath(old) !== await Deno.realPath(path)) await Deno.remove(old);
    });
  } finally {
    await Deno.remove(temporary).catch(() => {});
  }
  const sound = (await catalog.reload()).sounds.find((sound) => sound.id === id)!;
  mixer.touch();
  // A layer of this sound is restarted, or it would go on playing the replaced file.
  if (layerOf(mixer, id)) await mixer.replace(id, id);
  return sound;
}

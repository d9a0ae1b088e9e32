// Before libsndfile tests for an MP3 with no ID3 tag, it looks beside the file for a Mac's resource
// fork, and in the working folder for a virtual file's. If it finds one, it refuses the MP3 or crashes.
import type { VirtualFile } from "./virtual_io.ts";

/** An ID3 tag that holds nothing but two bytes of padding. */
const EMPTY_TAG = Uint8Array.of(0x49, 0x44, 0x33, 3, 0, 0, 0, 0, 0, 2, 0, 0);

/** Whether the file has a Mac resource fork beside it. Also true if that cannot be found out. */
export async function hasResourceFork(path: string): Promise<boolean> {
  const [, folder, name] = /^(.*[/\\]|)(.*)$/s.exec(path)!;
  const forks = [`${folder}._${name}`, `${folder}.AppleDouble/${name}`, `${path}/..namedfork/rsrc`];
  const present = await Promise.all(forks.map((fork) =>
    Deno.stat(fork).then(
      () => true,
      (error) =>
        !(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory),
    )
  ));
  return present.includes(true);
}

/** Puts an empty ID3 tag in front of bare MPEG frames. Any other file is returned unchanged. */
export function withTag(file: VirtualFile): VirtualFile {
  if (file.read(0, 1)[0] !== 0xff) return file;
  const { length: added } = EMPTY_TAG;
  return {
    size: file.size + added,
    read: (offset, length) =>
      offset < added
        ? EMPTY_TAG.subarray(offset, offset + length)
        : file.read(offset - added, length),
  };
}

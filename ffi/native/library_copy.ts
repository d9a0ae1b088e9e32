import { toCString } from "./c_string.ts";
import { openLibc } from "./libc.ts";

const SYMBOLS = {
  // void *dlopen(const char *path, int flags)
  dlopen: { parameters: ["buffer", "i32"], result: "pointer" },
  // int dlinfo(void *handle, int request, void *answer)
  dlinfo: { parameters: ["pointer", "i32", "buffer"], result: "i32" },
  // int open(const char *path, int flags)
  open: { parameters: ["pointer", "i32"], result: "i32" },
  // int memfd_create(const char *name, unsigned flags)
  memfd_create: { parameters: ["buffer", "u32"], result: "i32" },
  // ssize_t sendfile(int to, int from, off_t *offset, size_t count)
  sendfile: { parameters: ["i32", "i32", "pointer", "usize"], result: "isize" },
  // int close(int descriptor)
  close: { parameters: ["i32"], result: "i32" },
} as const;

const IF_LOADED = 0x1 | 0x4;
const LINK_MAP = 2, NAME_IN_LINK_MAP = 8;
const READ_UNTIL_EXEC = 0x8_0000, CLOSE_ON_EXEC = 1;

/**
 * Copies a loaded library into memory, and returns a path that loads it again with none of its
 * state. The copy's descriptor stays open, so that no later copy gets the same path. Returns null
 * except on Linux.
 */
export function copyOfLibrary(path: string): string | null {
  const libc = Deno.build.os === "linux" ? openLibc(SYMBOLS) : null;
  if (!libc) return null;
  const { dlopen, dlinfo, open, memfd_create, sendfile, close } = libc.symbols;
  try {
    const handle = dlopen(toCString(path), IF_LOADED), answer = new BigUint64Array(1);
    if (!handle || dlinfo(handle, LINK_MAP, answer) !== 0) return null;
    const map = new Deno.UnsafePointerView(Deno.UnsafePointer.create(answer[0]!)!);
    const from = open(map.getPointer(NAME_IN_LINK_MAP), READ_UNTIL_EXEC);
    if (from < 0) return null;
    const to = memfd_create(toCString("library"), CLOSE_ON_EXEC);
    let sent;
    do sent = sendfile(to, from, null, 1n << 30n); while (sent > 0);
    close(from);
    if (sent === 0n) return `/proc/self/fd/${to}`;
    close(to);
    return null;
  } finally {
    libc.close();
  }
}

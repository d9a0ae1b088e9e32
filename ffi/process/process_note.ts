// Threads that know nothing of each other share only the process. A file in memory can be found by
// its name among the process's descriptors, and unlike a variable it is not passed on to children.
import { fromCString, toCString } from "../native/c_string.ts";
import { linuxLibc } from "../native/libc.ts";

const SYMBOLS = {
  // DIR *opendir(const char *path)
  opendir: { parameters: ["buffer"], result: "pointer" },
  // struct dirent *readdir(DIR *folder)
  readdir: { parameters: ["pointer"], result: "pointer" },
  // int closedir(DIR *folder)
  closedir: { parameters: ["pointer"], result: "i32" },
  // ssize_t readlink(const char *path, char *target, size_t size)
  readlink: { parameters: ["buffer", "buffer", "usize"], result: "isize" },
  // int memfd_create(const char *name, unsigned flags)
  memfd_create: { parameters: ["buffer", "u32"], result: "i32" },
  // ssize_t pread(int descriptor, void *bytes, size_t count, off_t offset)
  pread: { parameters: ["i32", "buffer", "usize", "i64"], result: "isize" },
  // ssize_t pwrite(int descriptor, const void *bytes, size_t count, off_t offset)
  pwrite: { parameters: ["i32", "buffer", "usize", "i64"], result: "isize" },
} as const;

const CLOSE_ON_EXEC = 1;
/** The offset of `d_name` in a `struct dirent`, on a 64-bit system. */
const ENTRY_NAME = 19;
const MAX_BYTES = 8192;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const getLibc = linuxLibc(SYMBOLS);

function findFile(libc: Libc, name: string): number | null {
  const folder = libc.opendir(toCString("/proc/self/fd"));
  if (!folder) return null;
  const wanted = `/memfd:${name} `, target = new Uint8Array(wanted.length);
  try {
    for (let entry; (entry = libc.readdir(folder));) {
      const descriptor = fromCString(Deno.UnsafePointer.offset(entry, ENTRY_NAME));
      const path = toCString(`/proc/self/fd/${descriptor}`);
      libc.readlink(path, target.fill(0), BigInt(target.length));
      if (String.fromCharCode(...target) === wanted) return Number(descriptor);
    }
    return null;
  } finally {
    libc.closedir(folder);
  }
}

/** A small JSON value that every thread sees. Outside Linux, each thread sees only its own. */
export class ProcessNote<Value> {
  #file: { libc: Libc; descriptor: number } | undefined;
  #own: Value | null = null;

  constructor(readonly name: string) {}

  read(): Value | null {
    const file = this.#open(), bytes = new Uint8Array(MAX_BYTES);
    if (!file || file.libc.pread(file.descriptor, bytes, BigInt(MAX_BYTES), 0n) <= 0) {
      return this.#own;
    }
    try {
      return JSON.parse(new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0))));
    } catch {
      // Another thread was halfway through a write.
      return this.#own;
    }
  }

  write(value: Value): void {
    const file = this.#open(), bytes = toCString(JSON.stringify(value));
    this.#own = value;
    file?.libc.pwrite(file.descriptor, bytes, BigInt(bytes.length), 0n);
  }

  #open(): { libc: Libc; descriptor: number } | null {
    if (this.#file) return this.#file;
    const libc = getLibc();
    if (!libc) return null;
    const made = findFile(libc, this.name) ??
      libc.memfd_create(toCString(this.name), CLOSE_ON_EXEC);
    // Two threads that each made a file at the same moment must both settle on the first.
    const descriptor = findFile(libc, this.name) ?? made;
    return this.#file = { libc, descriptor };
  }
}

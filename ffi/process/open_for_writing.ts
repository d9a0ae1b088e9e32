import { toCString } from "../native/c_string.ts";
import { linuxLibc } from "../native/libc.ts";

const SYMBOLS = {
  // int open(const char *path, int flags)
  open: { parameters: ["buffer", "i32"], result: "i32" },
  // int fcntl(int descriptor, int command, int argument)
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  // int close(int descriptor)
  close: { parameters: ["i32"], result: "i32" },
  // int *__errno_location(void)
  __errno_location: { parameters: [], result: "pointer" },
} as const;

const READ_WITHOUT_WAITING = 0x8_0000 | 0x800;
const SET_SIGNAL = 10, SET_LEASE = 1024, READ_LEASE = 0;
/**
 * The signal for a broken lease. SIGURG is ignored by default, while the default signal, SIGIO,
 * would end the process.
 */
const SIGURG = 23;
const EAGAIN = 11;

const getLibc = linuxLibc(SYMBOLS);

/**
 * Whether any program has the file open for writing, which Linux reveals by refusing a lease on it.
 * Always false on other systems, and for another user's file.
 */
export function isOpenForWriting(path: string): boolean {
  const libc = getLibc();
  if (!libc) return false;
  const { open, fcntl, close, __errno_location } = libc;
  const errno = new Deno.UnsafePointerView(__errno_location()!);
  const descriptor = open(toCString(path), READ_WITHOUT_WAITING);
  if (descriptor < 0) return false;
  fcntl(descriptor, SET_SIGNAL, SIGURG);
  const refused = fcntl(descriptor, SET_LEASE, READ_LEASE) < 0 && errno.getInt32() === EAGAIN;
  close(descriptor);
  return refused;
}

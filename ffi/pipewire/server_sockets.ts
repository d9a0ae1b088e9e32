// PipeWire and JACK cannot be asked anything without their own libraries, but their sockets can be seen.
import { toCString } from "../native/c_string.ts";
import { linuxLibc } from "../native/libc.ts";
import { systemVariable } from "../native/system_variable.ts";

const SYMBOLS = {
  // int statx(int folder, const char *path, int flags, unsigned mask, struct statx *answer)
  statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
  // uid_t getuid(void)
  getuid: { parameters: [], result: "u32" },
  // void *dlopen(const char *path, int flags)
  dlopen: { parameters: ["buffer", "i32"], result: "pointer" },
} as const;

const WORKING_FOLDER = -100, BASIC_STATS = 0x7ff, IF_LOADED = 0x1 | 0x4;
/** Offsets in a `struct statx`, and its size, in units of eight bytes. */
const INODE = 4, CHANGED = 12, STATX_SIZE = 32;

const libc = linuxLibc(SYMBOLS);

function identityOf(path: string): string {
  const answer = new BigUint64Array(STATX_SIZE);
  return libc()?.statx(WORKING_FOLDER, toCString(path), 0, BASIC_STATS, answer) === 0
    ? `${answer[INODE]}:${answer[CHANGED]};`
    : "";
}

function jackSocket(): string {
  const name = systemVariable("JACK_DEFAULT_SERVER") ?? "default", user = libc()?.getuid();
  return identityOf(`/dev/shm/jack_${name}_${user}_0`) ||
    identityOf(`/dev/shm/jack-${user}/${name}/jack_0`);
}

export function pipeWirePath(): string {
  const folder = systemVariable("PIPEWIRE_RUNTIME_DIR") ?? systemVariable("XDG_RUNTIME_DIR");
  const name = systemVariable("PIPEWIRE_REMOTE") ?? "pipewire-0";
  return name.startsWith("/") ? name : `${folder}/${name}`;
}

function isLoaded(library: string): boolean {
  return Boolean(libc()?.dlopen(toCString(library), IF_LOADED));
}

/**
 * An identity that changes whenever PipeWire or JACK starts. It is empty while neither has a
 * socket.
 */
export function serverSockets(): string {
  return identityOf(pipeWirePath()) + jackSocket();
}

/** Whether a device that OpenAL has just opened may be JACK's. */
export function mayUseJack(): boolean {
  return jackSocket() !== "" && isLoaded("libjack.so.0");
}

/** Whether a device that OpenAL has just opened may be on its native PipeWire backend. */
export function mayUsePipeWire(): boolean {
  return identityOf(pipeWirePath()) !== "" && isLoaded("libpipewire-0.3.so.0");
}

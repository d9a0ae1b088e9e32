// On Linux some settings reach OpenAL Soft only through a file named by ALSOFT_CONF, which it reads
// once per process. The file is made in memory, so it needs no write permission and no cleaning up.
import { toCString } from "../native/c_string.ts";
import { isGranted } from "../../src/support/environment.ts";
import { openLibc } from "../native/libc.ts";
import { systemVariable } from "../native/system_variable.ts";

const SYMBOLS = {
  // int memfd_create(const char *name, unsigned flags)
  memfd_create: { parameters: ["buffer", "u32"], result: "i32" },
  // ssize_t pwrite(int descriptor, const void *bytes, size_t count, off_t offset)
  pwrite: { parameters: ["i32", "buffer", "usize", "i64"], result: "isize" },
  // int ftruncate(int descriptor, off_t length)
  ftruncate: { parameters: ["i32", "i64"], result: "i32" },
  // int setenv(const char *name, const char *value, int overwrite)
  setenv: { parameters: ["buffer", "buffer", "i32"], result: "i32" },
} as const;

const CLOSE_ON_EXEC = 1;
/**
 * This variable repeats ALSOFT_CONF when Sonal set it, so that a child process does not mistake
 * that value for the user's.
 */
const MARKER = "SONAL_ALSOFT_CONF";

/** The user's own configuration files, from the weakest to the strongest as OpenAL reads them. */
function userFiles(): string[] {
  const home = systemVariable("HOME");
  const configHome = systemVariable("XDG_CONFIG_HOME") ?? (home && `${home}/.config`);
  const shared = (systemVariable("XDG_CONFIG_DIRS") ?? "/etc/xdg").split(":").reverse();
  const named = systemVariable("ALSOFT_CONF");
  return [
    "/etc/openal/alsoft.conf",
    ...shared.map((folder) => `${folder}/alsoft.conf`),
    home && `${home}/.alsoftrc`,
    configHome && `${configHome}/alsoft.conf`,
    named === systemVariable(MARKER) ? undefined : named,
  ].filter((path): path is string => Boolean(path));
}

function readIfPresent(path: string): string {
  try {
    return isGranted({ name: "read", path }) ? Deno.readTextFileSync(path) : "";
  } catch {
    return "";
  }
}

let file: { descriptor: number; defaults: string; ofUser: string[] } | undefined;

/**
 * Gives OpenAL Soft `defaults`, in its configuration format, which the user's own settings
 * override. A call has no effect once the first device has been opened.
 */
export function configureOpenAL(defaults: string): void {
  const libc = file?.defaults === defaults || Deno.build.os !== "linux" ? null : openLibc(SYMBOLS);
  if (!libc) return;
  const { memfd_create, pwrite, ftruncate, setenv } = libc.symbols;
  const isFirst = !file, named = systemVariable("ALSOFT_CONF");
  const hidden = named && named !== systemVariable(MARKER) &&
    !isGranted({ name: "read", path: named });
  const descriptor = file?.descriptor ??
    (hidden ? -1 : memfd_create(toCString("alsoft.conf"), CLOSE_ON_EXEC));
  file = { descriptor, defaults, ofUser: file?.ofUser ?? userFiles().map(readIfPresent) };
  // A later line wins, so repeating the user's files after the defaults keeps their choices.
  const bytes = new TextEncoder().encode([defaults, ...file.ofUser].join("\n[general]\n") + "\n");
  const length = BigInt(bytes.length);
  if (
    descriptor >= 0 && pwrite(descriptor, bytes, length, 0n) > 0 &&
    ftruncate(descriptor, length) === 0 && isFirst
  ) {
    const path = toCString(`/proc/${Deno.pid}/fd/${descriptor}`);
    for (const name of ["ALSOFT_CONF", MARKER]) setenv(toCString(name), path, 1);
  }
  libc.close();
}

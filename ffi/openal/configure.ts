// On Linux some settings reach OpenAL Soft only through a file named by ALSOFT_CONF, which it reads
// once per process. The file is made in memory, so it needs no write permission and no cleaning up.
import { toCString } from "../c_string.ts";
import { isGranted } from "../environment.ts";
import { openLibc } from "../libc.ts";

const SYMBOLS = {
  // int memfd_create(const char *name, unsigned flags)
  memfd_create: { parameters: ["buffer", "u32"], result: "i32" },
  // ssize_t write(int descriptor, const void *bytes, size_t count)
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  // char *getenv(const char *name)
  getenv: { parameters: ["buffer"], result: "pointer" },
  // int setenv(const char *name, const char *value, int overwrite)
  setenv: { parameters: ["buffer", "buffer", "i32"], result: "i32" },
} as const;

const CLOSE_ON_EXEC = 1;
/** Repeats ALSOFT_CONF when Sonal set it, so that a child process does not take it for the user's. */
const MARKER = "SONAL_ALSOFT_CONF";

type Variables = (name: string) => string | undefined;

/** The user's own configuration files, from the weakest to the strongest as OpenAL reads them. */
function userFiles(variable: Variables): string[] {
  const home = variable("HOME");
  const configHome = variable("XDG_CONFIG_HOME") ?? (home && `${home}/.config`);
  const shared = (variable("XDG_CONFIG_DIRS") ?? "/etc/xdg").split(":").reverse();
  const named = variable("ALSOFT_CONF");
  return [
    "/etc/openal/alsoft.conf",
    ...shared.map((folder) => `${folder}/alsoft.conf`),
    home && `${home}/.alsoftrc`,
    configHome && `${configHome}/alsoft.conf`,
    named === variable(MARKER) ? undefined : named,
  ].filter((path): path is string => Boolean(path));
}

function readIfPresent(path: string): string {
  try {
    return isGranted({ name: "read", path }) ? Deno.readTextFileSync(path) : "";
  } catch {
    return "";
  }
}

let configured = false;

/**
 * Gives OpenAL Soft `defaults`, in its configuration format, beneath the user's own settings. Only
 * the first call counts, and only if no device has been opened yet.
 */
export function configureOpenAL(defaults: string): void {
  const libc = configured || Deno.build.os !== "linux" ? null : openLibc(SYMBOLS);
  if (!libc) return;
  configured = true;
  const { memfd_create, write, getenv, setenv } = libc.symbols;
  const variable: Variables = (name) => {
    const value = getenv(toCString(name));
    return value && Deno.UnsafePointerView.getCString(value) || undefined;
  };
  const named = variable("ALSOFT_CONF");
  const hidden = named && named !== variable(MARKER) && !isGranted({ name: "read", path: named });
  // A later line wins, so repeating the user's files after the defaults keeps their choices.
  const text = [defaults, ...userFiles(variable).map(readIfPresent)].join("\n[general]\n");
  const bytes = new TextEncoder().encode(text + "\n");
  const descriptor = hidden ? -1 : memfd_create(toCString("alsoft.conf"), CLOSE_ON_EXEC);
  if (descriptor >= 0 && write(descriptor, bytes, BigInt(bytes.length)) > 0) {
    const path = toCString(`/proc/${Deno.pid}/fd/${descriptor}`);
    for (const name of ["ALSOFT_CONF", MARKER]) setenv(toCString(name), path, 1);
  }
  libc.close();
}

// Deno reads the time zone once, and its rules can be older than the system's. The C library
// follows both the system's rules and a change of zone.
import { isGranted } from "../../src/support/environment.ts";
import { toCString } from "./c_string.ts";
import { openLibc } from "./libc.ts";
import { systemVariable } from "./system_variable.ts";

const SYMBOLS = {
  // void tzset(void)
  tzset: { parameters: [], result: "void" },
  // struct tm *localtime_r(const time_t *time, struct tm *result)
  localtime_r: { parameters: ["buffer", "buffer"], result: "pointer" },
  // ssize_t readlink(const char *path, char *target, size_t size)
  readlink: { parameters: ["buffer", "buffer", "usize"], result: "isize" },
  // int access(const char *path, int mode)
  access: { parameters: ["buffer", "i32"], result: "i32" },
} as const;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** `struct tm` takes seven 64-bit words, of which this one is `tm_gmtoff`. */
const GMTOFF = 5;
const seconds = new BigInt64Array(1), tm = new BigInt64Array(7), path = new Uint8Array(1024);

let libc: Libc | null | undefined;
let lastTarget: string | undefined;

/** A time zone, as it was when it was asked for. */
export interface TimeZone {
  /** Gives a name that `Intl` accepts, such as `Europe/Oslo`, or `+05:30` if there is none. */
  name(): string;
  /** Gives how many milliseconds the zone's clocks are ahead of UTC at a moment. */
  offsetAt(moment: number): number;
}

const DENO_ZONE: TimeZone = {
  name: () => Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC",
  offsetAt: (moment) => -60_000 * new Date(moment).getTimezoneOffset(),
};

/** Gives the name by which `Intl` knows a zone, or null if it does not. */
function intlName(timeZone: string): string | null {
  try {
    return Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return null;
  }
}

function linkTarget(libc: Libc, link: string): string {
  const length = Number(libc.readlink(toCString(link), path, BigInt(path.length)));
  return length > 0 ? new TextDecoder().decode(path.subarray(0, length)) : link;
}

function nameOf(file: string, offset: number): string {
  const named = intlName(file.replace(/^.*\/zoneinfo[^/]*\/(posix\/)?/, ""));
  // A container may have another zone's file mounted over the one that its link names.
  if (named && (named !== "UTC" || offset === 0)) return named;
  const denos = offset === DENO_ZONE.offsetAt(Date.now()) && intlName(DENO_ZONE.name());
  return denos || (offset < 0 ? "-" : "+") + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}

/** Makes glibc read the file that `TZ` names again, which it does only when `TZ` changes. */
function forgetZone(libc: Libc): void {
  if (!isGranted({ name: "env", variable: "TZ" })) return;
  const setting = Deno.env.get("TZ")!;
  Deno.env.set("TZ", "UTC0");
  libc.tzset();
  Deno.env.set("TZ", setting);
}

/** Gives the zone that `TZ` names, or else the machine's. Without FFI, it is Deno's own. */
export function currentTimeZone(): TimeZone {
  if (libc === undefined) libc = openLibc(SYMBOLS)?.symbols ?? null;
  if (!libc) return DENO_ZONE;
  const { access, localtime_r, tzset } = libc, setting = systemVariable("TZ")?.replace(/^:/, "");
  let file = setting ?? "/etc/localtime";
  if (file.startsWith("/")) {
    file = linkTarget(libc, file);
    if (setting && file !== lastTarget) forgetZone(libc);
    lastTarget = file;
  } else {
    // On a system that has no file for a zone, the C library would silently take UTC.
    const rules = `${systemVariable("TZDIR") ?? "/usr/share/zoneinfo"}/${file}`;
    if (access(toCString(rules), 0) !== 0 && intlName(file)) return DENO_ZONE;
  }
  tzset();
  const offsetAt = (moment: number): number => {
    seconds[0] = BigInt(Math.floor(moment / 1000));
    return localtime_r(seconds, tm) ? 1000 * Number(tm[GMTOFF]) : DENO_ZONE.offsetAt(moment);
  };
  return { name: () => nameOf(file, offsetAt(Date.now())), offsetAt };
}

import { optionalVariable } from "../../src/support/environment.ts";
import { type Library, type LibrarySpec, loadLibrary, pin } from "../native/library.ts";
import { copyOfLibrary } from "../native/library_copy.ts";
import { ProcessNote } from "../process/process_note.ts";
import { withSilentLog } from "../native/quiet.ts";
import { SYMBOLS } from "./symbols.ts";

/** Apple's own OpenAL framework lacks the extensions used here, so only OpenAL Soft is sought. */
export const OPENAL: LibrarySpec = {
  title: "OpenAL Soft",
  variable: "SONAL_OPENAL_PATH",
  files: {
    linux: ["libopenal.so.1", "libopenal.so"],
    darwin: ["libopenal.1.dylib"],
    windows: ["soft_oal.dll", "OpenAL32.dll"],
  },
  packages: {
    apt: "libopenal1",
    dnf: "openal-soft",
    pacman: "openal",
    brew: "openal-soft",
    windows: "Download it from https://openal-soft.org and put soft_oal.dll in a folder on PATH.",
  },
};

/**
 * For each kind of sound server, an identity that changes whenever the server starts, or "" if it
 * is not running.
 */
export interface Servers {
  pulse: string;
  sockets: string;
}

/** The newest copy of OpenAL in the process. */
interface Newest {
  /**
   * The value of SONAL_OPENAL_PATH that this record is for. A record of one library file does not
   * apply to another.
   */
  override: string;
  /** The path that loads the copy, or null if the original library is the newest. */
  copy: string | null;
  /**
   * The servers that were running when the copy was loaded, or null if a starting engine is about
   * to record them.
   */
  servers: Servers | null;
}

const NO_SERVERS: Servers = { pulse: "", sockets: "" };
const note = new ProcessNote<Newest>("sonal-openal");
let library: Library<typeof SYMBOLS> | undefined;
let copyInUse: string | null = null;
let override: string | undefined;

/**
 * Reads the process's record of the newest copy. If there is none, it records the original library
 * as loaded for `servers`.
 */
function newest(servers: Servers | null): Newest {
  const wanted = library ? override! : override = optionalVariable(OPENAL.variable) ?? "";
  const noted = note.read();
  if (noted?.override === wanted) return noted;
  const first = { override: wanted, copy: null, servers };
  note.write(first);
  return first;
}

/** Loads OpenAL Soft on first use. */
export function loadOpenAL(): Library<typeof SYMBOLS> {
  if (library) return library;
  // Unless an engine has recorded which servers are running, assume that OpenAL has seen none of
  // them.
  newest(NO_SERVERS);
  return library = withSilentLog(() => loadLibrary(OPENAL, SYMBOLS));
}

/**
 * Records that OpenAL is being loaded for an engine that is starting, so that the engine does not
 * load a second copy.
 */
export function expectEngine(): void {
  newest(null);
}

function useCopy(copy: string): boolean {
  const { path } = loadOpenAL();
  try {
    library = { path, symbols: withSilentLog(() => Deno.dlopen(copy, SYMBOLS)).symbols };
  } catch {
    return false;
  }
  pin(copy);
  copyInUse = copy;
  return true;
}

/**
 * Loads a fresh copy of OpenAL for the devices that are opened from now on, and returns whether
 * that worked. OpenAL picks its sound system when it is first used, and from 1.24.2 lists devices
 * through one connection that it never makes again.
 */
export function reloadOpenAL(servers: Servers): boolean {
  const copy = copyOfLibrary(loadOpenAL().path), loaded = copy !== null && useCopy(copy);
  note.write({ override: override!, copy: copyInUse, servers });
  return loaded;
}

/** Whether a server is running `now` that was not `before`. */
export function hasNewServer(before: Servers, now: Servers): boolean {
  return (now.pulse !== "" && now.pulse !== before.pulse) ||
    (now.sockets !== "" && now.sockets !== before.sockets);
}

/**
 * Switches this thread to a copy of OpenAL that was loaded after the running `servers` started, and
 * returns the servers that the copy was loaded for. Threads share the copy, so the caller must hold
 * the device list lock.
 */
export function followServers(servers: Servers): Servers {
  const noted = newest(servers);
  if (!noted.servers) note.write({ ...noted, servers });
  else if (hasNewServer(noted.servers, servers)) reloadOpenAL(servers);
  else {
    if (noted.copy && noted.copy !== copyInUse) useCopy(noted.copy);
    return noted.servers;
  }
  return servers;
}

/** The raw C functions. Call `context.makeCurrent()` before any that starts with `al` alone. */
export function symbols(): Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] {
  return loadOpenAL().symbols;
}

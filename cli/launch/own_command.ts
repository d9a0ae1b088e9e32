// A desktop app or a service manager starts Sonal with a short PATH, few variables and a folder of
// its own choosing. This module says what it must be told.
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isGranted, optionalVariable } from "../../src/support/environment.ts";
import { exists } from "../../src/support/exists.ts";

const PERMISSIONS = ["ffi", "read", "env", "write", "net", "run"];
const PROGRAMS = ["ffmpeg", "espeak-ng"];
/** Package managers put programs in these folders. */
export const DEFAULT_FOLDERS: readonly string[] = [
  "/opt/homebrew/bin",
  "/usr/local/bin",
  "/home/linuxbrew/.linuxbrew/bin",
  "/opt/local/bin",
  "/usr/bin",
  "/bin",
  "/snap/bin",
];
/** These variables locate Sonal's files and servers. */
const KEPT =
  /^(?:SONAL_(?!TOKEN|URL)|STILLPOINT_\w+_PATH|AMBIENT_WAVS_PATH|XDG_(?:CACHE_HOME|DATA_HOME|RUNTIME_DIR)$|DENO_(?:DIR|CERT|TLS_CA_STORE)$|PULSE_SERVER$|HF_ENDPOINT$|HOME$)/;
/** These variables name a folder, which may not exist yet. */
const FOLDER_VARIABLE = /^(?:STILLPOINT_\w+_PATH|AMBIENT_WAVS_PATH|DENO_DIR)$/;
/** These variables hold a path, or else a name that is looked up elsewhere. */
const PATH_VARIABLE = /_(?:PATH|PRONUNCIATIONS|CERT)$/;

const pathFolders = (): string[] =>
  (optionalVariable("PATH") ?? "").split(delimiter).filter(Boolean);

/** Appends to PATH the folders where package managers put programs. */
export function lengthenPath(): void {
  if (Deno.build.os === "windows" || !isGranted({ name: "env", variable: "PATH" })) return;
  Deno.env.set("PATH", [...new Set([...pathFolders(), ...DEFAULT_FOLDERS])].join(delimiter));
}

/** Lists the folders on the PATH that hold the programs that Sonal runs. */
export function programFolders(): string[] {
  const suffix = Deno.build.os === "windows" ? ".exe" : "";
  const folders = PROGRAMS.flatMap((name) =>
    pathFolders().find((folder) => exists(join(folder, name + suffix))) ?? []
  );
  return [...new Set(folders.map((folder) => resolve(folder)))];
}

/** Returns the variables that Sonal needs and those that `more` names, with paths made absolute. */
export function keptVariables(more: readonly string[] = []): Record<string, string> {
  const kept = Object.entries(Deno.env.toObject())
    .filter(([name, value]) => value && (KEPT.test(name) || more.includes(name)));
  return Object.fromEntries(kept.map(([name, value]) => {
    const isPath = FOLDER_VARIABLE.test(name) || (PATH_VARIABLE.test(name) && exists(value));
    return [name, isPath ? resolve(value) : value];
  }));
}

/** Prefers Homebrew's link to the running program, whose own path an upgrade takes away. */
function lastingProgram(): string {
  const program = Deno.execPath(), link = program.replace(/\/Cellar\/[^/]+\/[^/]+\/bin\//, "/bin/");
  return exists(link) ? link : program;
}

/** Returns the flags with which Deno finds the same packages for `main` as it has now. */
function packageFlags(main: URL): string[] {
  if (main.protocol !== "file:") return ["--no-config"];
  if (main.pathname.includes("/node_modules/")) return ["--no-lock", "--node-modules-dir=manual"];
  const [config, lock] = ["../deno.json", "../deno.lock"]
    .map((name) => fileURLToPath(new URL(name, main))) as [string, string];
  if (!exists(config)) return ["--no-config"];
  return ["--config", config, ...exists(lock) ? [`--lock=${lock}`] : []];
}

/** Returns the command line that starts this copy of Sonal, with any further permissions. */
export function ownCommand(morePermissions: readonly string[] = []): [string, ...string[]] {
  if (Deno.build.standalone) return [lastingProgram()];
  const main = new URL(import.meta.url.replace(/launch\/own_command(\.\w+)$/, "main$1"));
  return [
    lastingProgram(),
    "run",
    "--quiet",
    "--no-prompt",
    ...[...PERMISSIONS, ...morePermissions].map((name) => `--allow-${name}`),
    ...packageFlags(main),
    main.protocol === "file:" ? fileURLToPath(main) : main.href,
  ];
}

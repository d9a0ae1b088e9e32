// A desktop app starts its servers with a short PATH, and in a folder of its own choosing.
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isGranted, optionalVariable } from "../../src/support/environment.ts";
import { exists } from "../../src/support/exists.ts";
import type { Access } from "../../src/queue/access.ts";

const PROGRAMS = ["ffmpeg", "espeak-ng"];
const DEFAULT_FOLDERS = [
  "/opt/homebrew/bin",
  "/usr/local/bin",
  "/home/linuxbrew/.linuxbrew/bin",
  "/opt/local/bin",
  "/usr/bin",
  "/bin",
  "/snap/bin",
];
/**
 * These variables locate Sonal's files and servers. A desktop app would not pass them on, so the
 * config lists them.
 */
const KEPT =
  /^(?:SONAL_(?!TOKEN|URL)|STILLPOINT_\w+_PATH|AMBIENT_WAVS_PATH|XDG_(?:CACHE_HOME|DATA_HOME|RUNTIME_DIR)$|DENO_(?:DIR|CERT|TLS_CA_STORE)$|PULSE_SERVER$|HF_ENDPOINT$|HOME$)/;

const pathFolders = (): string[] =>
  (optionalVariable("PATH") ?? "").split(delimiter).filter(Boolean);

/** Appends to PATH the folders where package managers put programs. */
export function lengthenPath(): void {
  if (Deno.build.os === "windows" || !isGranted({ name: "env", variable: "PATH" })) return;
  Deno.env.set("PATH", [...new Set([...pathFolders(), ...DEFAULT_FOLDERS])].join(delimiter));
}

function denoArguments(): string[] {
  const main = new URL(import.meta.url.replace(/serve\/mcp_setup(\.\w+)$/, "main$1")),
    config = new URL("../deno.json", main);
  const isLocal = main.protocol === "file:";
  const permissions = ["ffi", "read", "env", "write", "net", "run"].map((name) =>
    `--allow-${name}`
  );
  return [
    "run",
    "--quiet",
    "--no-prompt",
    ...permissions,
    ...isLocal && exists(fileURLToPath(config))
      ? ["--config", fileURLToPath(config)]
      : ["--no-config"],
    isLocal ? fileURLToPath(main) : main.href,
  ];
}

/**
 * Returns the config with which an app starts this copy of Sonal, whatever the app's PATH and
 * folder.
 */
export function clientConfig({ allowDirs = [], allowUrl }: Access): object {
  const suffix = Deno.build.os === "windows" ? ".exe" : "";
  const folders = PROGRAMS.flatMap((name) =>
    pathFolders().find((folder) => exists(join(folder, name + suffix))) ?? []
  ).map((folder) => resolve(folder));
  const kept = Object.entries(Deno.env.toObject()).filter(([name, value]) =>
    value && KEPT.test(name)
  ).map((
    [name, value],
  ) => [name, name.endsWith("_PATH") && exists(value) ? resolve(value) : value]);
  const sonal = {
    command: Deno.execPath(),
    args: [
      ...Deno.build.standalone ? [] : denoArguments(),
      "mcp",
      ...allowDirs.flatMap((folder) => ["--allow-dir", resolve(folder)]),
      ...allowUrl ? ["--allow-url"] : [],
    ],
    env: {
      ...folders.length > 0 && { PATH: [...new Set(folders)].join(delimiter) },
      ...Object.fromEntries(kept),
    },
  };
  return { mcpServers: { sonal } };
}

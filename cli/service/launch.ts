import { delimiter, dirname } from "node:path";
import {
  customFolder,
  dataFolder,
  overridesFolder,
  stillpointPresets,
} from "../../src/ambient/storage/folders.ts";
import { exists } from "../../src/support/exists.ts";
import { serveArguments, type ServeRequest } from "../flags/serve_flags.ts";
import {
  DEFAULT_FOLDERS,
  keptVariables,
  ownCommand,
  programFolders,
} from "../launch/own_command.ts";
import type { Launch } from "./manager.ts";

const SERVER_VARIABLES = ["STILLPOINT_CORS_ORIGINS", "SONIC_RUNTIME_PATH", "NPM_CONFIG_REGISTRY"];

/** Where a service listens. */
export interface Address {
  hostname: string;
  port: number;
}

/**
 * The server looks for Stillpoint's files in its working folder. If this one has none, the service
 * runs in the root, so that it does not depend on a folder that may be deleted.
 */
function workingFolder(): string {
  const overrides = overridesFolder(), here = Deno.cwd();
  const used = [overrides, customFolder(overrides), dataFolder(), stillpointPresets()];
  return used.some((path) => path && dirname(path) === here && exists(path)) ? here : "/";
}

/** Returns the launch that does what `sonal serve` would do here and now. */
export function launchOf(request: ServeRequest, tokenFile: string | null): Launch {
  return {
    command: [
      ...ownCommand(["sys=hostname,networkInterfaces"]),
      "serve",
      ...serveArguments(request),
      ...tokenFile ? ["--token-file", tokenFile] : [],
    ],
    variables: {
      PATH: [...new Set([...programFolders(), ...DEFAULT_FOLDERS])].join(delimiter),
      DENO_NO_UPDATE_CHECK: "1",
      ...keptVariables(SERVER_VARIABLES),
    },
    folder: workingFolder(),
  };
}

/** Reads the server's flags back from a unit or a property list, which may be hand-written. */
export function settingsIn(text: string): Address & { hasToken: boolean } {
  return {
    hostname: /--host[= ]([\w.:-]+)/.exec(text)?.[1] ?? "127.0.0.1",
    port: Number(/--port[= ](\d+)/.exec(text)?.[1] ?? 3456),
    hasToken: /[ >]--token-file[ <]/.test(text),
  };
}

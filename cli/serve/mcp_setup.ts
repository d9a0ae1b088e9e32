import { delimiter } from "node:path";
import type { Access } from "../../src/queue/access.ts";
import { accessArguments } from "../flags/access_flags.ts";
import { keptVariables, ownCommand, programFolders } from "../launch/own_command.ts";

/**
 * Returns the config with which an app starts this copy of Sonal, whatever the app's PATH and
 * folder.
 */
export function clientConfig(access: Access): object {
  const [command, ...args] = ownCommand(), folders = programFolders();
  const sonal = {
    command,
    args: [...args, "mcp", ...accessArguments(access)],
    env: { ...folders.length > 0 && { PATH: folders.join(delimiter) }, ...keptVariables() },
  };
  return { mcpServers: { sonal } };
}

import type { BackendCommands, CommandHandlers } from "../api/backend.ts";

/** Runs the handler for a command. */
export async function dispatch<Method extends keyof BackendCommands>(
  handlers: CommandHandlers,
  method: Method,
  args: Parameters<BackendCommands[Method]>,
): Promise<ReturnType<BackendCommands[Method]>> {
  return await Reflect.apply(handlers[method], handlers, args);
}

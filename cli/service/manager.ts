import { messageOf } from "../../src/api/error.ts";

/** Every file that Sonal writes for a manager holds this, which tells it from a hand-written one. */
export const MARK = "Written by `sonal service install`, which will write over any changes.";

/** How a manager is to start the server. */
export interface Launch {
  command: string[];
  variables: Record<string, string>;
  folder: string;
}

/** `failed` includes a service that is waiting to be started again. */
export type ServiceState = "running" | "stopped" | "failed";

/** The part of the system that keeps a user's services running. */
export interface ServiceManager {
  /** The path of the service's file. */
  readonly path: string;
  /** The command that shows the service's log. */
  readonly logCommand: string;
  /** Returns the text of the service's file. */
  describe(launch: Launch): string;
  /** Rejects if the manager cannot be reached. */
  state(): Promise<ServiceState>;
  /** Starts the service afresh from its file, now and at each login. */
  start(): Promise<void>;
  /** Stops the service for good. `deleteFile` is called at the right moment. */
  remove(deleteFile: () => Promise<void>): Promise<void>;
  /** Says when the service runs. */
  lifetime(): string;
}

export interface Answer {
  success: boolean;
  output: string;
  /** A sentence that says how the program failed, if it did. */
  problem: string;
}

/** Runs one of a manager's programs. */
export async function ask(program: string, ...args: string[]): Promise<Answer> {
  try {
    const { success, code, stdout, stderr } = await new Deno.Command(program, { args }).output();
    const [output, said] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
    const problem = `\`${[program, ...args].join(" ")}\` failed: ${said || `status ${code}`}`;
    return { success, output: output!, problem };
  } catch (error) {
    throw new Error(
      error instanceof Deno.errors.NotFound
        ? `${program} was not found. Have this system's own service manager run \`sonal serve\`.`
        : `Could not run ${program}: ${messageOf(error)}`,
    );
  }
}

/** Runs a program that must succeed, and returns its output. */
export async function order(program: string, ...args: string[]): Promise<string> {
  const { success, output, problem } = await ask(program, ...args);
  if (!success) throw new Error(problem);
  return output;
}

export function homeFolder(): string {
  const home = Deno.env.get("HOME");
  if (!home) throw new Error("There is no home folder to keep the service in. Set HOME.");
  return home;
}

import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The command line that runs a script of this checkout. */
export function script(path: string, ...args: string[]): string[] {
  return [
    Deno.execPath(),
    "run",
    "--quiet",
    "-A",
    "--config",
    `${ROOT}deno.json`,
    ROOT + path,
    ...args,
  ];
}

export function sonal(...args: string[]): string[] {
  return script("cli/main.ts", ...args);
}

export function sleep(seconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
}

/** Runs a command to its end, and gives what it printed. */
export async function run([program, ...args]: string[]): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program!, { args, stdin: "null" })
    .output();
  if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

/** Calls a function of `scripts/lib/setup.sh`, which installs things, and gives what it printed. */
export function setUp(commands: string): Promise<string> {
  return run(["sh", "-c", `root=$0; . "$root/scripts/lib/setup.sh"; ${commands}`, ROOT]);
}

/** A process that runs until it is disposed, and what it uses. The figures come from Linux's /proc. */
export class Running implements AsyncDisposable {
  readonly child: Deno.ChildProcess;

  constructor([program, ...args]: string[], options: Deno.CommandOptions = {}) {
    this.child = new Deno.Command(program!, {
      args,
      stdin: "null",
      stdout: "null",
      stderr: "null",
      ...options,
    }).spawn();
  }

  /** Seconds of processor time so far, in ticks of 0.01. */
  get cpu(): number {
    const fields = Deno.readTextFileSync(`/proc/${this.child.pid}/stat`).split(") ")[1]!.split(" ");
    return (Number(fields[11]) + Number(fields[12])) / 100;
  }

  /** The memory that it has resident, and the most that it has had. */
  get megabytes(): number {
    return this.#memory("VmRSS");
  }

  get peakMegabytes(): number {
    return this.#memory("VmHWM");
  }

  #memory(field: string): number {
    const status = Deno.readTextFileSync(`/proc/${this.child.pid}/status`);
    return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)![1]) * 1024 / 1e6;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    try {
      this.child.kill("SIGKILL");
    } catch { /* It has ended by itself. */ }
    await this.child.status;
  }
}

import { join } from "node:path";

/** Only to end a check that has hung. */
const MAX_MS = 60_000;

export type Variables = Record<string, string>;

/** Gives the stereo, at 48 kHz, that a job plays. The job passes the variables to its process. */
export type Ear = (job: (env: Variables) => Promise<unknown>) => Promise<Float32Array>;

/** An installed `sonal`, run in a scratch folder that also takes its data. */
export class Program {
  constructor(readonly command: string[], readonly folder: string, readonly env: Variables = {}) {}

  /** Writes a file for it to play, and gives the path. */
  write(name: string, bytes: Uint8Array): string {
    Deno.writeFileSync(join(this.folder, name), bytes);
    return join(this.folder, name);
  }

  start(args: string[], env: Variables = {}): Deno.ChildProcess {
    const child = new Deno.Command(this.command[0]!, {
      args: [...this.command.slice(1), ...args],
      cwd: this.folder,
      env: { STILLPOINT_DATA_PATH: join(this.folder, "data"), ...this.env, ...env },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const timer = setTimeout(() => child.kill("SIGKILL"), MAX_MS);
    child.status.then(() => clearTimeout(timer));
    return child;
  }

  /** Gives its stdout, or throws with its stderr. */
  async run(args: string[], env: Variables = {}, input?: Uint8Array): Promise<string> {
    const child = this.start(args, env);
    const feeding = ReadableStream.from(input ? [input] : []).pipeTo(child.stdin).catch(() => {});
    const [{ code, stdout, stderr }] = await Promise.all([child.output(), feeding]);
    const decoder = new TextDecoder();
    if (code === 0) return decoder.decode(stdout);
    const said = decoder.decode(stderr.length > 0 ? stderr : stdout).trim();
    throw new Error(`sonal ${args.join(" ")} exited with ${code}: ${said}`);
  }
}

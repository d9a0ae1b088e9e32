import { dirname, join } from "node:path";
import { quote } from "../../src/support/text.ts";
import {
  ask,
  homeFolder,
  type Launch,
  MARK,
  order,
  type ServiceManager,
  type ServiceState,
} from "./manager.ts";

const LABEL = "sonal.serve";
const LOG = "Library/Logs/sonal.log";
/** launchd kills a service that has not stopped within 20 s. */
const UNLOAD_MS = 25_000;
const POLL_MS = 100;

type Value = string | true | Value[] | { [key: string]: Value };

function escape(text: string): string {
  if (/[^\P{Cc}\t\n\r]/u.test(text)) {
    throw new Error(`A property list cannot hold the control character in ${quote(text)}.`);
  }
  return text.replace(/[&<>\t\n\r]/g, (c) => `&#${c.charCodeAt(0)};`);
}

function plistLines(value: Value): string[] {
  if (value === true) return ["<true/>"];
  if (typeof value === "string") return [`<string>${escape(value)}</string>`];
  const [tag, lines] = Array.isArray(value) ? ["array", value.flatMap(plistLines)] : [
    "dict",
    Object.entries(value).flatMap((
      [key, item],
    ) => [`<key>${escape(key)}</key>`, ...plistLines(item)]),
  ];
  return [`<${tag}>`, ...lines.map((line) => `  ${line}`), `</${tag}>`];
}

/** Runs the server as a launchd agent, on macOS. */
export class Launchd implements ServiceManager {
  readonly path: string = join(homeFolder(), "Library/LaunchAgents", `${LABEL}.plist`);
  readonly logCommand: string = `tail ~/${LOG}`;
  readonly #log = join(homeFolder(), LOG);
  // `Deno.uid` would need a permission that no other command does.
  #uid: Promise<string> | undefined;

  describe({ command, variables, folder }: Launch): string {
    const agent = plistLines({
      Label: LABEL,
      ProgramArguments: command,
      WorkingDirectory: folder,
      EnvironmentVariables: variables,
      RunAtLoad: true,
      KeepAlive: true,
      // launchd throttles an agent of any other type, which would be heard as gaps.
      ProcessType: "Interactive",
      StandardOutPath: this.#log,
      StandardErrorPath: this.#log,
    });
    return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<!-- ${MARK} -->
<plist version="1.0">
${agent.join("\n")}
</plist>
`;
  }

  async state(): Promise<ServiceState> {
    const report = await this.#report();
    if (report === null) return "stopped";
    const hasExited = /^\s*last (exit code = \d|terminating signal)/m.test(report);
    return hasExited && !/^\s*pid = \d/m.test(report) ? "failed" : "running";
  }

  async start(): Promise<void> {
    await this.#unload();
    await Deno.mkdir(dirname(this.#log), { recursive: true });
    await order("launchctl", "enable", await this.#target());
    await order("launchctl", "bootstrap", await this.#domain(), this.path);
  }

  async remove(deleteFile: () => Promise<void>): Promise<void> {
    await this.#unload();
    await deleteFile();
  }

  lifetime(): string {
    return "It runs while you are logged in.";
  }

  async #domain(): Promise<string> {
    return `gui/${await (this.#uid ??= order("id", "-u"))}`;
  }

  async #target(): Promise<string> {
    return `${await this.#domain()}/${LABEL}`;
  }

  /** Returns what launchd says of the agent, or null if it is not loaded. */
  async #report(): Promise<string | null> {
    const { success, output } = await ask("launchctl", "print", await this.#target());
    return success ? output : null;
  }

  /** `bootout` may return before the agent has gone, and until then `bootstrap` fails. */
  async #unload(): Promise<void> {
    if (await this.#report() === null) return;
    const { problem, success } = await ask("launchctl", "bootout", await this.#target());
    for (const deadline = performance.now() + UNLOAD_MS; await this.#report() !== null;) {
      if (performance.now() > deadline) {
        throw new Error(success ? "The service did not stop." : problem);
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}

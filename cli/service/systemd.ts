import { join, resolve } from "node:path";
import { exists } from "../../src/support/exists.ts";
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

const UNIT = "sonal.service";

/** Quotes one word of a unit, in which `%` would begin a specifier. */
function word(text: string): string {
  if (/^[\w/.,:=@+-]+$/.test(text)) return text;
  const escaped = text.replace(/["\\]/g, "\\$&").replaceAll("%", "%%")
    .replace(/\p{Cc}/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `"${escaped}"`;
}

function commandLine(command: string[]): string {
  // systemd refuses these characters in a program's path, though it takes them in an argument.
  const viaShell = /["'\\$\p{Cc}]/u.test(command[0]!) ? ["/bin/sh", "-c", 'exec "$@"', "sh"] : [];
  return [...viaShell, ...command].map((text) => word(text.replaceAll("$", "$$$$"))).join(" ");
}

/** `WorkingDirectory` takes no quotes, so a final slash protects a name that ends in a space. */
function bareFolder(path: string): string {
  if (/\p{Cc}/u.test(path)) throw new Error(`A unit cannot name the folder ${quote(path)}.`);
  return path.replaceAll("%", "%%").replace(/\/?$/, "/");
}

const systemctl = (...args: string[]): Promise<string> => order("systemctl", "--user", ...args);

/** Runs the server as a systemd user unit. */
export class Systemd implements ServiceManager {
  readonly path: string = resolve(
    Deno.env.get("XDG_CONFIG_HOME") || join(homeFolder(), ".config"),
    "systemd/user",
    UNIT,
  );
  readonly logCommand: string = `journalctl --user-unit ${UNIT}`;

  // With KillMode=mixed, ffmpeg outlives the signal, so the server can fade its sound out.
  describe({ command, variables, folder }: Launch): string {
    const settings = Object.entries(variables).map((pair) => `Environment=${word(pair.join("="))}`);
    return `# ${MARK}
[Unit]
Description=Sonal
After=pipewire.service pipewire-pulse.service wireplumber.service pulseaudio.service

[Service]
ExecStart=${commandLine(command)}
WorkingDirectory=${bareFolder(folder)}
${settings.join("\n")}
SyslogIdentifier=sonal
KillMode=mixed
Restart=always
RestartSec=5

[Install]
WantedBy=default.target
`;
  }

  async state(): Promise<ServiceState> {
    const { output, problem } = await ask("systemctl", "--user", "is-active", UNIT);
    if (!output) {
      throw new Error(
        `Your systemd does not answer. Log in as this user, and not through su or sudo. ${problem}`,
      );
    }
    if (output === "active") return "running";
    return output === "failed" || output === "activating" ? "failed" : "stopped";
  }

  async start(): Promise<void> {
    await systemctl("daemon-reload");
    await systemctl("enable", UNIT);
    await systemctl("restart", UNIT);
  }

  async remove(deleteFile: () => Promise<void>): Promise<void> {
    await systemctl("disable", "--now", UNIT);
    await deleteFile();
    await systemctl("daemon-reload");
  }

  lifetime(): string {
    const user = Deno.env.get("USER");
    return user && exists(`/var/lib/systemd/linger/${user}`)
      ? "It starts when the machine does."
      : "It runs while you are logged in. To have it run from boot: loginctl enable-linger";
  }
}

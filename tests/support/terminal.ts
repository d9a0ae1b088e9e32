import { until } from "./assert.ts";
import { CLI, RUN } from "./process.ts";

const shellWord = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Runs sonal in a private tmux, then prints its status and whether the terminal is as it was. */
export class Terminal {
  constructor(folder, args, env = {}) {
    this.socket = folder.at(`tmux-${crypto.randomUUID().slice(0, 8)}`);
    const variables = Object.entries({ NO_COLOR: "", ...env }).map((pair) => pair.join("="));
    const command = ["env", ...variables, Deno.execPath(), ...RUN, "-A", CLI, ...args].map(
      shellWord,
    ).join(" ");
    const script = `trap : INT; before=$(stty -g); ${command}; status=$?
      [ "$before" = "$(stty -g)" ] && mode=restored || mode=broken; echo "exit $status $mode"; sleep 600`;
    this.tmux(
      "-u",
      "-f",
      "/dev/null",
      "new-session",
      "-d",
      "-x",
      "80",
      "-y",
      "12",
      "sh",
      "-c",
      script,
    );
  }

  tmux(...args) {
    return new TextDecoder().decode(
      new Deno.Command("tmux", { args: ["-S", this.socket, ...args] }).outputSync().stdout,
    );
  }

  screen(...flags) {
    return this.tmux("capture-pane", "-p", ...flags).trimEnd();
  }

  /** Waits for the screen to match, and gives it. */
  async shows(pattern) {
    let screen;
    await until(() => pattern.test(screen = this.screen())).catch(() => {
      throw new Error(`${pattern} never showed in:\n${screen}`);
    });
    return screen;
  }

  press(...keys) {
    this.tmux("send-keys", ...keys);
  }

  get cursorVisible() {
    return this.tmux("display", "-p", "#{cursor_flag}").trim() === "1";
  }

  signal(signal) {
    const shell = this.tmux("display", "-p", "#{pane_pid}").trim();
    new Deno.Command("pkill", { args: [`-${signal}`, "-P", shell] }).outputSync();
  }

  [Symbol.dispose]() {
    this.tmux("kill-server");
  }
}

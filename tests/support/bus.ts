import { linesOf } from "../../src/remote/wire/lines.ts";
import { assert, until } from "./assert.ts";
import { Folder } from "./files.ts";
import { finish } from "./process.ts";

/** This bus has no service folders, so it can start none of the machine's programs. */
const config = (address) =>
  `<busconfig><type>session</type><listen>${address}</listen><auth>EXTERNAL</auth>
  <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
  </busconfig>`;

/** A private session bus, with the real `playerctl` and `gdbus` to talk to its players. */
export class Bus {
  folder = new Folder();
  #children = [];

  /** `kind` is `path` or `abstract`. The socket's name needs escaping in an address. */
  static async start(kind = "path") {
    const bus = new Bus();
    const path = bus.folder.write("config", config(`unix:${kind}=${bus.folder.at("a%20bus")}`));
    const printed = bus.#follow("dbus-daemon", `--config-file=${path}`, "--print-address");
    bus.daemon = bus.#children[0];
    bus.env = { DBUS_SESSION_BUS_ADDRESS: await until(() => printed[0]) };
    return bus;
  }

  #spawn(program, args, stderr = "piped") {
    const options = { args, env: this.env, stdin: "null", stdout: "piped", stderr };
    return new Deno.Command(program, options).spawn();
  }

  /** Starts a program, and gives the list that its lines are added to. */
  #follow(program, ...args) {
    const child = this.#spawn(program, args, "null"), lines = [];
    child.read = (async () => {
      for await (const { text } of linesOf(child.stdout, Infinity)) lines.push(text);
    })();
    this.#children.push(child);
    return lines;
  }

  async playerctl(...args) {
    return (await finish(this.#spawn("playerctl", args))).stdout.trim();
  }

  /** Waits until `playerctl` prints this. */
  async shows(expected, ...args) {
    let printed;
    await until(async () => (printed = await this.playerctl(...args)) === expected).catch(() => {});
    assert.equal(printed, expected);
  }

  /** Gives the lines of a `playerctl --follow`, which hears only of what is signalled. */
  follow(format) {
    return this.#follow("playerctl", "--follow", "metadata", "--format", format);
  }

  /** Gives the signals of the first Sonal on the bus, as they come. */
  async signals() {
    const lines = this.#follow("gdbus", "monitor", "-e", "-d", "org.mpris.MediaPlayer2.sonal");
    await until(() => lines.some((line) => line.includes("is owned by")));
    return lines;
  }

  /** Runs `gdbus` on the first Sonal, and gives all that it printed. */
  async gdbus(command, ...args) {
    const target = ["-e", "-d", "org.mpris.MediaPlayer2.sonal", "-o", "/org/mpris/MediaPlayer2"];
    const { stdout, stderr } = await finish(this.#spawn("gdbus", [command, ...target, ...args]));
    return (stdout + stderr).trim();
  }

  call(method, ...args) {
    return this.gdbus("call", "-m", `org.mpris.MediaPlayer2.Player.${method}`, "--", ...args);
  }

  async [Symbol.asyncDispose]() {
    for (const child of this.#children) {
      try {
        child.kill("SIGKILL");
      } catch { /* The test has ended it. */ }
      await Promise.all([child.status, child.read]);
    }
    this.folder[Symbol.dispose]();
  }
}

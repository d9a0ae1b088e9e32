// No test here reaches a real service manager: `systemctl` and `launchctl` are stand-ins.
import { parseXml } from "npm:@rgrove/parse-xml@^5.0.0";
import { Systemd } from "../../cli/service/systemd.ts";
import { exists } from "../../src/support/exists.ts";
import { assert, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { CLI, finish, NO_DEVICE, ROOT, run } from "../support/process.ts";
import { freePort } from "../support/served.ts";
import { tone } from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";
import { readUnit, runUnit } from "../support/unit.ts";

const AWKWARD = `it's "100%h" $HOME \${USER} \\ ; <雨> & `;
const { denoDir } = JSON.parse(
  (await finish(
    new Deno.Command(Deno.execPath(), {
      args: ["info", "--json"],
      stdout: "piped",
      stderr: "piped",
    }).spawn(),
  )).stdout,
);

const SYSTEMCTL = `#!/bin/sh
echo "$*" >>"$HOME/calls"
case $2 in
  is-active) cat "$HOME/state" 2>/dev/null || echo inactive ;;
  restart) echo "\${BECOMES:-active}" >"$HOME/state"; : >"$HOME/started" ;;
  disable) rm "$HOME/state" ;;
esac`;
const LAUNCHCTL = `#!/bin/sh
echo "$*" >>"$HOME/calls"
case $1 in
  print) cat "$HOME/state" ;;
  bootstrap) [ ! -e "$HOME/state" ] && echo "pid = 7" >"$HOME/state" && : >"$HOME/started" ;;
  bootout) rm "$HOME/state" ;;
esac`;

/** A user's home, on a machine that runs `os`. */
class Home extends Folder {
  port = freePort();
  unit = this.at(".config/systemd/user/sonal.service");
  tokenFile = this.at("share/sonal/service-token");
  env = {
    HOME: this.path,
    PATH: `${this.at("bin")}:${Deno.env.get("PATH")}`,
    XDG_CONFIG_HOME: "",
    XDG_DATA_HOME: this.at("share"),
    DENO_DIR: denoDir,
  };

  constructor(os = "linux") {
    super();
    Deno.chmodSync(this.write("bin/systemctl", SYSTEMCTL), 0o755);
    Deno.chmodSync(this.write("bin/launchctl", LAUNCHCTL), 0o755);
    this.script = os === "linux" ? CLI : this.write(
      "main.ts",
      `Object.defineProperty(Deno, "build", { value: { ...Deno.build, os: "${os}" } });
      Deno.exit(await (await import("${CLI}")).main(Deno.args));`,
    );
  }

  service(args, env = {}) {
    return run(this.script, ["service", ...args], { cwd: this.path, env: { ...this.env, ...env } });
  }

  /** Installs, and calls `start` when the manager has been told to. By default that only listens. */
  async install(args = [], start = () => this.listen(), env = {}) {
    let result;
    const installing = this.service(["install", "--port", `${this.port}`, ...args], env)
      .then((value) => result = value);
    await until(() => result || exists(this.at("started")));
    if (exists(this.at("started"))) await Deno.remove(this.at("started")).then(start);
    return await installing;
  }

  listen() {
    this.listener ??= Deno.listen({ hostname: "127.0.0.1", port: this.port });
  }

  /** Gives the manager's calls since the last time, leaving out its queries. */
  calls() {
    const lines = Deno.readTextFileSync(this.at("calls")).trim().split("\n");
    Deno.removeSync(this.at("calls"));
    return lines.filter((line) => !/is-active|^print/.test(line));
  }

  [Symbol.dispose]() {
    this.listener?.close();
    super[Symbol.dispose]();
  }
}

const read = (path) => Deno.readTextFileSync(path);
const modeOf = (path) => Deno.statSync(path).mode & 0o777;

Deno.test("the unit's own command serves with the flags given, and its token shows nowhere", async () => {
  using home = new Home();
  const song = home.wav(tone(440, 4800), {}, `${AWKWARD}/song.wav`), token = "s3cret-token";
  let unit, server;
  const flags = ["--token", token, "--allow-dir", AWKWARD, "--resume", "--allow-host", "box.lan"];
  const installed = await home.install(flags, async () => {
    server = runUnit(unit = await readUnit(read(home.unit)), {
      ...NO_DEVICE,
      ALSOFT_DRIVERS: "null",
    });
  }, { STILLPOINT_DATA_PATH: `${AWKWARD}/new` });
  const ended = finish(server);
  try {
    assert.equal(installed.code, 0, installed.stderr);
    assert.deepEqual(home.calls(), [
      "--user daemon-reload",
      "--user enable sonal.service",
      "--user restart sonal.service",
    ]);
    assert.deepEqual(unit.command.slice(unit.command.indexOf("serve") + 1), [
      ...["--host=127.0.0.1", `--port=${home.port}`, "--resume", "--allow-host=box.lan"],
      ...["--allow-dir", home.at(AWKWARD), "--token-file", home.tokenFile],
    ]);
    assert.deepEqual([unit.cwd, unit.env.STILLPOINT_DATA_PATH], ["/", home.at(`${AWKWARD}/new`)]);
    assert.equal(modeOf(home.tokenFile), 0o600);

    const play = async (given) => {
      const response = await fetch(`http://127.0.0.1:${home.port}/api/engine/play`, {
        method: "POST",
        headers: { authorization: `Bearer ${given}` },
        body: JSON.stringify({ source: { kind: "asset", asset_ref: song } }),
      });
      return await response.text(), response.status;
    };
    assert.deepEqual([await play("wrong"), await play(token)], [401, 200]);
    const status = await home.service(["status"]);
    assert.equal(status.code, 0);
    assert.match(
      status.stdout,
      new RegExp(`^status +running\nlink +http://127.0.0.1:${home.port}/\n`),
    );
    for (const text of [read(home.unit), installed.stderr, status.stdout]) {
      assert.ok(!text.includes(token), text);
    }
    using terminal = new Terminal(home, ["service", "status"], home.env);
    await terminal.shows(/link +http:\S+\?token=s3cret-token\n/);
  } finally {
    server.kill();
    await ended;
  }
  assert.equal((await ended).code, 0);
  assert.match((await home.service(["status"])).stdout, /running, but not answering/);

  assert.equal((await home.service(["remove"])).code, 0);
  assert.deepEqual(home.calls(), ["--user disable --now sonal.service", "--user daemon-reload"]);
  const gone = await home.service(["status"]);
  assert.deepEqual([gone.code, gone.stdout], [1, "status  not installed\n"]);
});

Deno.test("systemd reads back any text in a command, a variable or a folder", async () => {
  using folder = new Folder();
  const cwd = folder.at(AWKWARD), words = [AWKWARD, "$HOME", ";", "%", "a\nb\tc\x1b", "-", "\\"];
  const program = folder.write(`${AWKWARD}/print`, `#!/bin/sh\nprintf '%s|' "$PWD" "$TEXT" "$@"`);
  Deno.chmodSync(program, 0o755);
  const launch = { command: [program, ...words], variables: { TEXT: AWKWARD }, folder: cwd };
  const { stdout } = await finish(runUnit(await readUnit(new Systemd().describe(launch))));
  assert.equal(stdout, [cwd, AWKWARD, ...words, ""].join("|"));
});

Deno.test("a token is made when the host needs one, and outlasts every reinstall", async () => {
  using home = new Home();
  const hasToken = async (...flags) => {
    const { code, stderr } = await home.install(flags);
    assert.equal(code, 0, stderr);
    return read(home.unit).includes("--token-file");
  };
  assert.deepEqual([await hasToken(), exists(home.tokenFile)], [false, false]);
  assert.ok(await hasToken("--host", "0.0.0.0"));
  const made = read(home.tokenFile);
  assert.match(made, /^[\w-]{22}\n$/);
  assert.ok(await hasToken());
  assert.equal(read(home.tokenFile), made);

  Deno.copyFileSync(`${ROOT}tests/stored/3/service-token`, home.tokenFile);
  const stored = read(home.tokenFile).trim();
  using terminal = new Terminal(home, ["service", "install", "--port", `${home.port}`], home.env);
  await terminal.shows(new RegExp(`Sonal is at \\S+token=${stored}\nexit 0`));
});

Deno.test("--print, wrong flags and a manager that is out of reach change nothing", async () => {
  using home = new Home();
  home.listen();
  home.write("data/presets.json", "[]");
  const printed = await home.service(["install", "--print", "--token", "s3cret"]);
  assert.equal((await readUnit(printed.stdout)).cwd, home.path);
  assert.ok(!(printed.stdout + printed.stderr).includes("s3cret"));
  for (
    const [args, code, said] of [
      [["start"], 2, /no action "start"/],
      [["status", "--resume"], 2, /--resume applies only to install/],
      [["install", "--port", "0"], 2, /stays the same/],
      [["install", "--allow-dir", "none"], 2, /"none" is not a folder/],
      [["install", "--snapcast", "a/b"], 2, /--snapcast must be a host/],
      [["install", "--token-file", home.write("empty", "\n")], 1, /must hold one line/],
      [["install", "--port", `${home.port}`], 1, /Port \d+ is in use/],
    ]
  ) {
    const result = await home.service(args);
    assert.match(result.stderr, said);
    assert.equal(result.code, code);
  }
  assert.deepEqual(home.calls(), []);
  home.write("bin/systemctl", "#!/bin/sh\necho 'Failed to connect to bus' >&2; exit 1");
  assert.match((await home.install()).stderr, /systemd does not answer.*Failed to connect to bus/);
  const bare = await home.service(["install"], { PATH: home.at("none") });
  assert.match(bare.stderr, /systemctl was not found/);
  assert.deepEqual([exists(home.unit), exists(home.tokenFile)], [false, false]);
});

Deno.test("a hand-written unit is kept, and a service that does not start is reported", async () => {
  using home = new Home();
  home.write(".config/systemd/user/sonal.service", "[Service]\nExecStart=/mine");
  const { code, stderr } = await home.install([], () => {}, { BECOMES: "activating" });
  assert.equal(code, 1);
  assert.match(stderr, /kept as ".*sonal.service.old".*\n.*did not start. See: journalctl/);
  assert.equal(read(`${home.unit}.old`), "[Service]\nExecStart=/mine");
  assert.match((await home.service(["status"])).stdout, /^status +failed/);
});

Deno.test("on macOS it is a launchd agent, which is unloaded before it is replaced", async () => {
  using home = new Home("darwin");
  const path = home.at("Library/LaunchAgents/sonal.serve.plist"), domain = `gui/${Deno.uid()}`;
  home.write(`${AWKWARD}\n/song`, "");
  for (const unloading of [[], [`bootout ${domain}/sonal.serve`]]) {
    const { code, stderr } = await home.install([
      "--allow-dir",
      `${AWKWARD}\n`,
      "--token",
      "s3cret",
    ]);
    assert.equal(code, 0, stderr);
    assert.deepEqual(home.calls(), [
      ...unloading,
      `enable ${domain}/sonal.serve`,
      `bootstrap ${domain} ${path}`,
    ]);
  }
  const elements = ({ children }) => children.filter(({ type }) => type === "element");
  const entries = elements(elements(parseXml(read(path)).root)[0]);
  const value = (key) => entries[entries.findIndex(({ text }) => text === key) + 1];
  assert.deepEqual(
    elements(value("ProgramArguments")).slice(-4).map(({ text }) => text),
    ["--allow-dir", home.at(`${AWKWARD}\n`), "--token-file", home.tokenFile],
  );
  assert.deepEqual([value("KeepAlive").name, read(path).includes("s3cret")], ["true", false]);
  assert.match(
    (await home.service(["status"])).stdout,
    new RegExp(`running\n.*:${home.port}/\ntoken`),
  );
  await home.service(["remove"]);
  assert.deepEqual([home.calls(), exists(path)], [[`bootout ${domain}/sonal.serve`], false]);
});

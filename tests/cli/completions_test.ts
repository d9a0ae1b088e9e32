import { assert, until } from "../support/assert.ts";
import { Folder, wav } from "../support/files.ts";
import { CLI, RUN, sonal } from "../support/process.ts";
import { tone } from "../support/signals.ts";
import { succeed } from "../install/support.ts";

/** What is typed before Tab, and the arguments that the shell then runs sonal with. */
const CASES = [
  ["doc", "doctor"],
  ["play --shu", "play|--shuffle"],
  ["play --volume 0.5 my", "play|--volume|0.5|my song.wav"],
  ["play my\\ s", "play|my song.wav"],
  ["play --out=my", "play|--out=my song.wav"],
  ["mix ocean=0.5 heav", "mix|ocean=0.5|heavy-rain"],
  ["mix my", "mix|my song.wav"],
  ["mix cust", "mix|custom:attic fan"],
  ["ctl add custom:a", "ctl|add|custom:attic fan"],
  ["ctl --port 1 tog", "ctl|--port|1|toggle"],
  ["say --voice bf_e", "say|--voice|bf_emma"],
  ["say --voice=bm_g", "say|--voice=bm_george"],
  ["mcp --allow-dir m", "mcp|--allow-dir|music"],
  // Text is not a file.
  ["say my", "say|my"],
];

const SHELLS = {
  bash: [["bash", "--norc", "--noprofile"], 'eval "$(sonal completions bash)"'],
  zsh: [["zsh", "-f"], 'autoload compinit; compinit -u -D; eval "$(sonal completions zsh)"'],
  fish: [["fish", "--no-config"], "sonal completions fish | source"],
};

/** A home whose `sonal` really completes, and otherwise writes down its arguments. */
function home() {
  const folder = new Folder();
  const sound = wav(tone(440, 480));
  for (const name of ["my song.wav", "music/a.wav", "data/custom/attic fan.wav"]) {
    folder.write(name, sound);
  }
  const real = [Deno.execPath(), ...RUN, "--no-prompt", "--allow-read", "--allow-env", CLI];
  const script = `#!/bin/sh
    [ "$1" = completions ] && exec ${real.map((word) => `'${word}'`).join(" ")} "$@"
    IFS='|'; echo "$*" >>"${folder.write("ran", "")}"`;
  Deno.chmodSync(folder.write("bin/sonal", script), 0o755);
  return folder;
}

for (const [shell, [command, setup]] of Object.entries(SHELLS)) {
  Deno.test(`Tab completes commands, flags, values and files in ${shell}`, async () => {
    using folder = home();
    const env = {
      PATH: `${folder.at("bin")}:${Deno.env.get("PATH")}`,
      STILLPOINT_DATA_PATH: folder.at("data"),
      XDG_DATA_HOME: folder.at("share"),
      XDG_CONFIG_HOME: folder.at("config"),
      HISTFILE: "/dev/null",
    };
    // Or fish would start to read every man page.
    Deno.mkdirSync(folder.at("share/fish/generated_completions"), { recursive: true });
    const tmux = (...args) =>
      succeed(["tmux", "-S", folder.at("socket"), ...args], { cwd: folder.path, env });
    const ran = () => Deno.readTextFileSync(folder.at("ran")).split("\n").slice(0, -1);
    await tmux("-f", "/dev/null", "new-session", "-d", "-x", "200", ...command);
    try {
      await tmux("send-keys", `${setup}; sonal ready`, "Enter");
      await until(() => ran().length === 1);
      for (const [i, [typed, expected]] of CASES.entries()) {
        await tmux("send-keys", `sonal ${typed}`, "Tab", "Enter");
        await until(() => ran().length === i + 2, `${shell} to run "${typed}"`);
        assert.equal(ran().at(-1).replace(/\/$/, ""), expected);
      }
    } finally {
      await tmux("kill-server");
    }
  });
}

Deno.test("suggestions follow the help, and take in the user's presets", async () => {
  using folder = new Folder();
  folder.write("presets.json", JSON.stringify([{ id: "1", name: "Deep Work", layers: [] }]));
  const env = { STILLPOINT_DATA_PATH: folder.path };
  const suggested = async (...typed) =>
    (await sonal(["completions", "--suggest", "--", ...typed], { env })).stdout.match(
      /^[^\t\n]+/gm,
    );
  const listed = async (pattern, ...args) => (await sonal(args)).stdout.match(pattern);
  assert.deepEqual(await suggested(""), [
    "none",
    ...await listed(/(?<=^ {2})[a-z]+(?= {2})/gm, "-h"),
  ]);
  assert.deepEqual(await suggested("serve", "-"), [
    "none",
    ...await listed(/(?<=^ {2}(?:-\w,| {3}) )--[\w-]+/gm, "serve", "-h"),
  ]);
  assert.deepEqual(await suggested("mix", "--preset", "deep"), ["none", "deep-sleep", "deep-work"]);
  assert.deepEqual(await suggested("completions", ""), ["none", "bash", "zsh", "fish"]);
  assert.deepEqual(await suggested("play", "--", "--"), ["files"]);
  assert.deepEqual(await suggested("constructor", ""), ["none"]);

  folder.write("presets.json", "{ not JSON");
  assert.deepEqual(await suggested("ctl", "preset", "deep"), ["none", "deep-sleep"]);
  assert.deepEqual(folder.names, ["presets.json"]);
});

Deno.test("an unknown shell is refused by name", async () => {
  const { code, stderr } = await sonal(["completions", "csh"]);
  assert.match(stderr, /no completions for "csh"\. The shells are bash, zsh, fish\./);
  assert.equal(code, 2);
});

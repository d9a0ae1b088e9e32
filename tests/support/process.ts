import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const RUN = ["run", "--quiet", "--config", `${ROOT}deno.json`];
export const CLI = `${ROOT}cli/main.ts`;

/** Makes OpenAL find no device, even on a machine that has one. */
export const NO_DEVICE = {
  PULSE_SERVER: "unix:/nonexistent",
  ALSOFT_DRIVERS: "pulse,alsa",
  ALSA_CONFIG_PATH: "/dev/null",
};

export function start(
  script,
  args = [],
  { permissions = ["-A"], stdin = "null", ...options } = {},
) {
  return new Deno.Command(Deno.execPath(), {
    args: [...RUN, "--no-prompt", ...permissions, script, ...args],
    stdin,
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
}

/** Waits for a child. One that hangs is killed, so that its test fails instead. */
export async function finish(child, { seconds = 60 } = {}) {
  const timer = setTimeout(() => child.kill("SIGKILL"), 1000 * seconds);
  const { code, stdout, stderr } = await child.output();
  clearTimeout(timer);
  return {
    code,
    stdout: new TextDecoder().decode(stdout),
    stderr: new TextDecoder().decode(stderr),
  };
}

export async function run(script, args = [], { input, ...options } = {}) {
  const child = start(script, args, { ...options, stdin: input ? "piped" : "null" });
  const feeding = input && ReadableStream.from([input]).pipeTo(child.stdin).catch(() => {});
  return (await Promise.all([finish(child), feeding]))[0];
}

export const sonal = (args, options = {}) => run(CLI, args, options);

/** Runs `code` as a program that has imported the library. */
export function program(folder, code, options = {}) {
  const head =
    `import { NullBackend, OfflineBackend, OpenALBackend, SidecarBackend, SonicEngine } from "${new URL(
      "../../mod.ts",
      import.meta.url,
    )}";\n`;
  return run(folder.write("program.ts", head + code), [], options);
}

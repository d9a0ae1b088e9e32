// The languages other than English are pronounced by espeak-ng, a program that users install.
import { delimiter, join } from "node:path";
import { isGranted, optionalVariable } from "../../support/environment.ts";
import { exists } from "../../support/exists.ts";
import { installHint } from "../../support/install_hint.ts";
import { failure, messageOf } from "../../api/error.ts";
import { quote } from "../../support/text.ts";

export const espeakHint = (): string =>
  installHint({
    apt: "espeak-ng",
    dnf: "espeak-ng",
    pacman: "espeak-ng",
    brew: "espeak-ng",
    windows: "Install it with: winget install eSpeak-NG.eSpeak-NG",
  });

/**
 * The command that runs espeak-ng. Its installer for Windows does not add it to the PATH, so the
 * install folder is tried too.
 */
function program(): string {
  const installed = Deno.build.os === "windows" &&
    join(optionalVariable("ProgramFiles") ?? "", "eSpeak NG", "espeak-ng.exe");
  return optionalVariable("SONAL_ESPEAK_PATH") ??
    (installed && exists(installed) ? installed : "espeak-ng");
}

/** Whether espeak-ng is known to be missing. False if Deno's permissions leave no way to look. */
export function isEspeakMissing(): boolean {
  if (!isGranted({ name: "read" }) || !isGranted({ name: "env", variable: "PATH" })) return false;
  const name = program(), suffix = Deno.build.os === "windows" ? ".exe" : "";
  return /[\\/]/.test(name)
    ? !exists(name)
    : !(optionalVariable("PATH") ?? "").split(delimiter).some((folder) =>
      folder && exists(join(folder, name + suffix))
    );
}

/**
 * Returns espeak-ng's phonemes for a text, with `^` joining the letters of a two-letter phoneme.
 */
export async function espeak(text: string, language: string): Promise<string> {
  const why = `Speech in ${quote(language)} needs espeak-ng`;
  let child;
  try {
    child = new Deno.Command(program(), {
      args: ["-q", "-b", "1", "--ipa", "--tie=^", "-v", language, "--stdin"],
      // espeak-ng connects to the sound server even when it is silent, and waits 30 s for a frozen one.
      env: { PULSE_SERVER: "unix:/nonexistent" },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable && !isEspeakMissing()) {
      throw failure(
        "permission_denied",
        `${why}, which Deno may not run. Run again with --allow-run=espeak-ng.`,
      );
    }
    const cause = error instanceof Deno.errors.NotFound || isEspeakMissing()
      ? "was not found"
      : `could not be started (${messageOf(error)})`;
    throw failure("synthesis_not_configured", `${why}, which ${cause}. ${espeakHint()}`);
  }
  // The text goes on standard input, where it cannot be taken for an option. Brackets and control
  // characters are removed, as espeak-ng reads them as phonemes and commands.
  const input = new TextEncoder().encode(`${text.replace(/[[\]\p{Cc}]/gu, " ")}\n`);
  const [{ success, stdout, stderr }] = await Promise.all([
    child.output(),
    ReadableStream.from([input]).pipeTo(child.stdin).catch(() => {}),
  ]);
  if (success) return new TextDecoder().decode(stdout);
  throw failure(
    "synthesis_not_configured",
    `${why}, which failed: ${quote(new TextDecoder().decode(stderr).trim())}. ${espeakHint()}`,
  );
}

import { type LibrarySpec, searchPaths } from "../../ffi/native/library.ts";
import { open, version } from "../../ffi/openal/helpers.ts";
import { loadOpenAL, OPENAL } from "../../ffi/openal/library.ts";
import { isServerFrozen } from "../../ffi/pulse/watch.ts";
import { loadSndfile, SNDFILE, sndfileVersion } from "../../ffi/sndfile/library.ts";
import { messageOf } from "../../src/api/error.ts";
import { DUMMY_DEVICE } from "../../src/devices/device_ids.ts";
import { FROZEN, SERVER_TIMEOUT_MS } from "../../src/devices/sound_server.ts";
import { optionalVariable } from "../../src/support/environment.ts";
import { VERSION } from "../../src/support/version.ts";
import { refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { printData } from "../terminal/print.ts";
import { json, table } from "../terminal/table.ts";
import { listDevices } from "./devices.ts";

/** The result of one check. Any further fields are printed only with `--json`. */
interface Finding {
  ok: boolean;
  summary: string;
  /** What the user can do about the finding. */
  fix?: string | undefined;
  [detail: string]: unknown;
}

const NEEDED_EXTENSIONS = [
  "ALC_SOFT_loopback",
  "ALC_EXT_thread_local_context",
  "ALC_SOFT_pause_device",
  "ALC_SOFT_HRTF",
  "ALC_EXT_EFX",
  "ALC_EXT_disconnect",
  "AL_EXT_FLOAT32",
  "AL_EXT_source_distance_model",
  "AL_SOFT_direct_channels",
  "AL_SOFT_source_latency",
  "AL_SOFT_source_resampler",
];

function whichCopy(spec: LibrarySpec, path: string): { copy: string; words: string } {
  if (optionalVariable(spec.variable)) {
    return { copy: "named", words: `${path}, named by ${spec.variable}` };
  }
  return searchPaths(spec).includes(path)
    ? { copy: "system", words: `${path}, the system's` }
    : { copy: "packaged", words: `${path}, Sonal's own` };
}

function checkOpenAL(): Finding {
  const { path } = loadOpenAL();
  const { copy, words } = whichCopy(OPENAL, path);
  return {
    ok: true,
    summary: `OpenAL Soft ${version()} (${words})`,
    version: version(),
    path,
    copy,
  };
}

function checkExtensions(): Finding {
  using session = open({ loopback: true });
  const present = [...session.device.extensions, ...session.context.extensions];
  const missing = NEEDED_EXTENSIONS.filter((name) => !present.includes(name));
  const ok = missing.length === 0;
  const summary = ok
    ? `all ${NEEDED_EXTENSIONS.length} that Sonal needs, of ${present.length}`
    : `lacks ${missing.join(", ")}`;
  const fix = ok ? undefined : "Install OpenAL Soft 1.19 or later.";
  return { ok, summary, fix, present, missing };
}

function checkHrtf(): Finding {
  using session = open({ loopback: true, hrtf: true });
  if (session.device.hrtf) return { ok: true, summary: "3D sound for headphones is available" };
  return {
    ok: false,
    summary: "positions will be panned instead",
    fix: "Install OpenAL's data files (Debian: sudo apt install libopenal-data).",
  };
}

function checkSndfile(): Finding {
  const { path } = loadSndfile();
  const version = sndfileVersion();
  const fix = /^1\.0\./.test(version)
    ? "MP3 needs libsndfile 1.1 or later, or else ffmpeg."
    : undefined;
  const { copy, words } = whichCopy(SNDFILE, path);
  return { ok: true, summary: `libsndfile ${version} (${words})`, fix, version, path, copy };
}

async function checkFfmpeg(): Promise<Finding> {
  const { ffmpegHint } = await import("../../src/sources/decode/ffmpeg/open_ffmpeg.ts");
  try {
    const { stdout } = await new Deno.Command("ffmpeg", { args: ["-version"] }).output();
    const version = /version (\S+)/.exec(new TextDecoder().decode(stdout))?.[1] ??
      "of unknown version";
    return { ok: true, summary: `ffmpeg ${version}`, version };
  } catch (error) {
    const fix = error instanceof Deno.errors.NotCapable
      ? "Run again with --allow-run=ffmpeg."
      : ffmpegHint();
    return { ok: false, summary: "needed only for AAC, M4A, video files and a few others", fix };
  }
}

async function checkDevices(): Promise<Finding> {
  const list = await listDevices();
  if (list.length === 1 && list[0]!.name === DUMMY_DEVICE) {
    const fix = "The sound server runs, but has no sound card. Connect one, or fix its set-up.";
    return { ok: false, summary: `only "${DUMMY_DEVICE}", on which nothing is heard`, fix, list };
  }
  const names = list.map(({ name, is_default }) => name + (is_default ? " (default)" : ""));
  if (list.length > 0) return { ok: true, summary: names.join(", "), list };
  const fix =
    "Connect an output, or start the sound server (PipeWire or PulseAudio). `sonal play --out` needs none.";
  return { ok: false, summary: "no sound output device was found", fix, list };
}

async function checkEspeak(): Promise<Finding> {
  const { espeak } = await import("../../src/sources/speech/espeak_ng.ts");
  const languages = "Spanish, French, Hindi, Italian and Portuguese";
  return await espeak("", "es").then(
    () => ({ ok: true, summary: `espeak-ng is here, for speech in ${languages}` }),
    (error) => ({
      ok: false,
      summary: `needed only for speech in ${languages}`,
      fix: messageOf(error),
    }),
  );
}

async function checkSpeech(): Promise<Finding> {
  const { valid, errors, model } = await (await import("../../src/sources/speech/assets.ts"))
    .validateAssets(false);
  return valid
    ? {
      ok: true,
      summary: `the model is here (${model.path})`,
      fix: "Only speaking can check its packages: sonal say hello",
      path: model.path,
    }
    : { ok: false, summary: "the model is needed only to speak", fix: errors[0] };
}

/** Sonal can play nothing if one of these checks fails. */
const ESSENTIAL = ["openal", "extensions", "sndfile"];

async function examine(): Promise<Record<string, Finding>> {
  const { deno } = Deno.version;
  const findings: Record<string, Finding> = {
    sonal: { ok: true, summary: VERSION, version: VERSION },
    deno: { ok: true, summary: `${deno} on ${Deno.build.target}`, version: deno },
  };
  const checks = {
    openal: checkOpenAL,
    extensions: checkExtensions,
    hrtf: checkHrtf,
    devices: checkDevices,
    sndfile: checkSndfile,
    ffmpeg: checkFfmpeg,
    espeak: checkEspeak,
    speech: checkSpeech,
  };
  // Any call to OpenAL would hang on a frozen sound server.
  const frozen = await isServerFrozen(SERVER_TIMEOUT_MS);
  if (frozen) {
    findings.openal = { ok: false, summary: "cannot be checked", fix: `${FROZEN} Restart it.` };
  }
  for (const [name, check] of Object.entries(checks)) {
    if (name === "openal" && frozen) continue;
    if (["extensions", "hrtf", "devices"].includes(name) && !findings.openal!.ok) continue;
    try {
      findings[name] = await check();
    } catch (error) {
      findings[name] = { ok: false, summary: "not available", fix: messageOf(error) };
    }
  }
  return findings;
}

export const doctor: Subcommand = {
  usage: "doctor [--json]",
  summary: "Check the libraries and devices, and say how to get what is missing",
  flags: { json: { help: "Print JSON, with every extension's name" } },
  notes: "The exit status is 1 if a library that Sonal cannot do without is missing.",

  async run(args) {
    refuseOperands(args);
    const findings = await examine();
    const rows = Object.entries(findings).flatMap(([name, { ok, summary, fix }]) => [
      [name, ok ? "ok" : "missing", summary],
      ...fix ? [["", "", fix]] : [],
    ]);
    printData(args.flags.has("json") ? json(findings) : table(rows));
    return ESSENTIAL.every((name) => findings[name]?.ok) ? 0 : 1;
  },
};

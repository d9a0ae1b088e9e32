import { LIMITS } from "../../src/api/limits.ts";
import { type Subcommand, UsageError } from "../flags/arguments.ts";
import { LATENCY_FLAG, latencyOf } from "../flags/latency_flag.ts";
import { OUT_FLAGS, outSettings } from "../out/settings.ts";
import { equaliserOf, layoutOf, SOUND_FLAGS } from "../flags/sound_flags.ts";
import { durationFlag, numberFlag, timeFlag } from "../flags/values.ts";
import { hasKeyboard } from "../terminal/screen.ts";
import { wholeNumber } from "../../src/backends/options.ts";

const MAX_SEED = Number.MAX_SAFE_INTEGER;

export const mix: Subcommand = {
  usage: "mix [SOUND[=VOLUME]...] [OPTIONS]",
  summary: "Layer endless ambient sounds and looping files",
  flags: {
    preset: { value: "NAME", help: "Begin with a preset or a starter mix" },
    duration: { value: "TIME", help: "Stop after this long. On a device, it fades out first" },
    volume: { value: "LEVEL", help: "Of the whole mix, from 0 to 1 (default 1)" },
    swell: { value: "DEPTH", help: "Let each sound drift in level, from 0 to 1" },
    seed: { value: "NUMBER", help: "The same seed gives the same sound" },
    "fade-in": { value: "TIME", help: "Default 1s on a device, and none with --out" },
    "fade-out": { value: "TIME", help: "For --out" },
    endless: { help: "Splice each recording so that it never repeats, instead of looping it" },
    crossfade: { value: "TIME", help: "Overlap the end and start of each looping file" },
    ...SOUND_FLAGS,
    ...LATENCY_FLAG,
    ...OUT_FLAGS,
  },
  notes:
    `A SOUND is an id from \`sonal sounds\`, a file or a URL. VOLUME is 0.5 for a sound and 1 for a file.
With none, you choose at the terminal.
Starter mixes: rainy-cabin, deep-sleep, seaside, forest-camp, focus, temple,
morning-woods, night-train, study, pond.

Keys:
  up, down  choose a layer     left, right  its volume     m  mute it     x  remove it
  a  add a sound or a preset   s  save     t  timer        space  pause   q  quit
  n, b  the next or last chapter or track of a preset's media

Examples:
  sonal mix heavy-rain=0.6 fireplace=0.3 --duration 45m
  sonal mix --preset seaside binaural:180:4=0.2
  sonal mix my-fire.flac --endless
  sonal mix ocean --seed 7 --duration 10m --out ocean.flac`,
  async run(args) {
    const { operands, flags } = args;
    const out = outSettings(args);
    const request = {
      operands,
      endless: flags.has("endless"),
      preset: flags.get("preset"),
      durationMs: durationFlag(args),
      volume: numberFlag(args, "volume", 0, 1) ?? 1,
      swell: numberFlag(args, "swell", 0, 1),
      seed: numberFlag(args, "seed", -MAX_SEED, MAX_SEED, wholeNumber),
      fadeInMs: timeFlag(args, "fade-in"),
      fadeOutMs: timeFlag(args, "fade-out"),
      crossfadeMs: timeFlag(args, "crossfade", LIMITS.crossfade_ms),
      device: flags.get("device"),
      latency: latencyOf(args),
      layout: layoutOf(args),
      equaliser: equaliserOf(args, out?.sampleRate),
      out,
    };
    if (operands.length === 0 && !request.preset && (out || !hasKeyboard())) {
      throw new UsageError("Name a sound from `sonal sounds`, or a --preset.");
    }
    if (request.out && !request.durationMs) {
      throw new UsageError("A mix never ends, so --out needs --duration.");
    }
    if (!request.out && flags.has("fade-out")) {
      throw new UsageError("--fade-out applies only with --out.");
    }
    return (await import("../mix/run_mix.ts")).runMix(request);
  },
};

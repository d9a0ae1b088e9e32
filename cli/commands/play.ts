import { LIMITS } from "../../src/api/limits.ts";
import { type Arguments, type Subcommand, UsageError } from "../flags/arguments.ts";
import { LATENCY_FLAG, latencyOf } from "../flags/latency_flag.ts";
import { onDevice } from "../device/on_device.ts";
import { OUT_FLAGS, outSettings } from "../out/settings.ts";
import type { QueueSettings } from "../../src/queue/queue.ts";
import { equaliserOf, layoutOf, SOUND_FLAGS } from "../flags/sound_flags.ts";
import { isInteractive } from "../terminal/screen.ts";
import { durationFlag, numberFlag, timeFlag, wordFlag } from "../flags/values.ts";
import { oneOf } from "../../src/backends/options.ts";

function queueSettings(args: Arguments): QueueSettings {
  const { flags } = args;
  const settings: QueueSettings = {
    pan: numberFlag(args, "pan", -1, 1),
    rate: numberFlag(args, "rate-factor", 0.125, 8),
    speed: numberFlag(args, "speed", 0.25, 4),
    pitch: numberFlag(args, "pitch", -24, 24),
    loop: flags.has("loop"),
    loopStartMs: timeFlag(args, "loop-start"),
    loopEndMs: timeFlag(args, "loop-end"),
    startMs: timeFlag(args, "start"),
    durationMs: durationFlag(args),
    fadeInMs: timeFlag(args, "fade-in"),
    fadeOutMs: timeFlag(args, "fade-out"),
    crossfadeMs: timeFlag(args, "crossfade", LIMITS.crossfade_ms),
    shuffle: flags.has("shuffle"),
    resume: flags.has("resume"),
    replayGain: wordFlag<"track" | "album">(args, "replay-gain", oneOf("track", "album")),
  };
  if (settings.resume && flags.has("out")) {
    throw new UsageError("--resume is for listening. With --out, use --start.");
  }
  if (!settings.loop && (flags.has("loop-start") || flags.has("loop-end"))) {
    throw new UsageError("--loop-start and --loop-end need --loop.");
  }
  if ((settings.loopEndMs ?? Infinity) <= (settings.loopStartMs ?? 0)) {
    throw new UsageError("--loop-end must be later than --loop-start.");
  }
  return settings;
}

export const play: Subcommand = {
  usage: "play FILE... [OPTIONS]",
  summary: "Play files, folders, playlists or URLs in order, with no gap",
  flags: {
    volume: { value: "LEVEL", help: "From 0 to 1 (default 1)" },
    pan: { value: "PAN", help: "From -1 (left) to 1 (right)" },
    speed: { value: "SPEED", help: "From 0.25 to 4, with the pitch kept" },
    pitch: { value: "SEMITONES", help: "From -24 to 24, with the length kept" },
    "rate-factor": { value: "RATE", help: "Speed and pitch, from 0.125 to 8" },
    start: { value: "TIME", help: "Begin this far into the first file" },
    resume: { help: "Begin where a long file or a list was last left" },
    duration: { value: "TIME", help: "Stop after this long in all" },
    "fade-in": { value: "TIME", help: "Fade in at the beginning" },
    "fade-out": { value: "TIME", help: "Fade out at the end" },
    crossfade: { value: "TIME", help: "Overlap files, or a loop's end and start" },
    loop: { help: "Repeat the file, or the list" },
    "loop-start": { value: "TIME", help: "Where one file's loop begins" },
    "loop-end": { value: "TIME", help: "Where it ends" },
    shuffle: { help: "Play in a random order" },
    demo: { help: "Play a short chime, to try the speakers" },
    "replay-gain": { value: "track|album", help: "Even out loudness by the files' tags" },
    ...SOUND_FLAGS,
    ...LATENCY_FLAG,
    ...OUT_FLAGS,
  },
  notes: `A FILE of - is standard input. A TIME reads as 90, 1.5s, 250ms, 1h30m or 1:30.

Keys:
  space  pause or carry on     left, right  seek 5 s     up, down  volume
  h      hold (pause)          s  stop      p  play again from the start
  [, ]   seek 1 minute         {, }  seek 10 minutes
  n, b   next or previous chapter or file                q  quit

Examples:
  sonal play song.flac
  sonal play talk.mp3 --speed 1.5
  sonal play book.m4b --resume --duration 30m --fade-out 1m
  sonal play Music/ --shuffle --crossfade 4
  sonal play rain.ogg --loop --duration 45m --fade-out 1m
  sonal play Album/ --replay-gain album --eq bass=+3,treble=-2
  sonal play https://example.com/radio.pls
  sonal play intro.wav talk.m4a --out episode.mp3`,

  async run(args) {
    const { flags } = args;
    const operands = Deno.build.os === "windows"
      ? (await import("../flags/wildcards.ts")).expandAll(args.operands)
      : args.operands;
    const settings = queueSettings(args);
    const out = outSettings(args);
    if (operands.length === 0 && !flags.has("demo")) {
      throw new UsageError("Name a file to play, or try --demo.");
    }
    if (operands.filter((operand) => operand === "-").length > 1) {
      throw new UsageError("Standard input can be played only once.");
    }
    if (operands.includes("-") && Deno.stdin.isTerminal()) {
      throw new UsageError("- reads audio from standard input, but that is the keyboard.");
    }
    if (out && settings.loop && settings.durationMs === undefined) {
      throw new UsageError("--loop never ends, so --out needs --duration.");
    }
    const request = {
      operands,
      demo: flags.has("demo"),
      volume: numberFlag(args, "volume", 0, 1) ?? 1,
      settings,
      equaliser: equaliserOf(args, out?.sampleRate),
    };
    // The renderer is imported late, so that help and usage errors answer at once.
    if (out) return (await import("../out/render_list.ts")).renderList(request, out);
    // With no keys to answer and no pipe to keep up with, the player can mix far ahead and wake
    // seldom.
    const latency = latencyOf(args) ??
      (isInteractive() || operands.includes("-") ? "normal" : "high");
    // With only local files and no loop, this thread has nothing else to do, so it mixes the sound
    // itself.
    const sameThread = latency === "high" && !isInteractive() && !settings.loop &&
      !operands.some((operand) => /^-$|^https?:|\.(m3u8?|pls|xspf)$/i.test(operand));
    return onDevice(
      {
        device: flags.get("device"),
        latency,
        layout: layoutOf(args),
        quick_start: true,
        sameThread,
      },
      async (backend, atEnd) =>
        (await import("../play/play_list.ts")).playList(backend, request, atEnd),
    );
  },
};

import { type Subcommand, UsageError } from "../flags/arguments.ts";
import { fileSettings } from "../out/settings.ts";
import { durationFlag, numberFlag } from "../flags/values.ts";
import { wholeNumber } from "../../src/backends/options.ts";

export const record: Subcommand = {
  usage: "record FILE [OPTIONS]",
  summary: "Record a microphone, or on Linux what an output plays",
  flags: {
    duration: { value: "TIME", help: "Stop after this long. Otherwise Ctrl-C stops it" },
    device: { value: "NAME", help: "An id from `sonal devices --inputs`, or part of a name" },
    "sample-rate": { value: "HZ", help: "Default 48000" },
    bits: { value: "BITS", help: "16, 24, or 32 (float, WAV's default)" },
    channels: { value: "COUNT", help: "1 or 2 (default 2)" },
    force: { help: "Replace FILE if it exists" },
  },
  notes: `FILE ends in .wav, .flac, .ogg, .opus or .mp3. A FILE of - writes WAV to standard output.
Naming an output as --device records what it plays. That works only on Linux, with PulseAudio or
PipeWire.

Examples:
  sonal record note.flac --channels 1
  sonal record show.wav --device speakers --duration 1h`,

  async run(args) {
    const { operands, flags } = args, [path] = operands;
    if (path === undefined || operands.length > 1) {
      throw new UsageError("Name one file to record to, or - for standard output.");
    }
    if (path === "-" && Deno.stdout.isTerminal()) {
      throw new UsageError("- writes audio to standard output, but that is the terminal.");
    }
    const channels = numberFlag(args, "channels", 1, 2, wholeNumber) ?? 2;
    const durationMs = durationFlag(args);
    const out = { ...fileSettings(args, "FILE", path === "-" ? "-.wav" : path, channels), path };
    const request = { out, durationMs, device: flags.get("device"), force: flags.has("force") };
    return (await import("../record/run_record.ts")).runRecord(request);
  },
};

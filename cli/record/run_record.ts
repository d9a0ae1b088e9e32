import { failure } from "../../src/api/error.ts";
import type { DeviceInfo } from "../../src/api/playback.ts";
import { OpenALBackend } from "../../src/backends/openal_backend.ts";
import { matchDevice, monitorOf, noMonitor } from "../../src/devices/device_ids.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { printable } from "../../src/support/text.ts";
import { chooseDevice, fold } from "../device/choose_device.ts";
import { Interruption } from "../terminal/interruption.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import type { Writer } from "../../src/backends/file/writer.ts";
import { writeStatus } from "../terminal/print.ts";
import { formatTime } from "../terminal/time.ts";
import { checkDestination, openDestination } from "./destination.ts";
import { RecordView } from "./record_view.ts";

interface RecordRequest {
  out: OutSettings;
  durationMs?: number | undefined;
  device?: string | undefined;
  force: boolean;
}

/**
 * Finds the id of the input that `--device` means. An output's id or name stands for its monitor.
 */
async function chooseInput(engine: SonicEngine, wanted: string): Promise<string> {
  const inputs = await engine.get_inputs();
  if (inputs.length === 0) throw failure("device_unavailable", "No sound input was found.");
  if (wanted === "default") return wanted;
  const outputs = await engine.get_devices(), output = matchDevice(outputs, wanted);
  const monitor = output && !matchDevice(inputs, wanted) && monitorOf(output, inputs);
  if (monitor) return monitor.device_id;
  const fits = ({ device_id, name }: DeviceInfo): boolean =>
    device_id === wanted || fold(name).includes(fold(wanted));
  const unrecordable = !inputs.some(fits) && outputs.find(fits);
  if (unrecordable) throw noMonitor(unrecordable, inputs);
  return chooseDevice(inputs, wanted, "input");
}

/** Records until the time is up or a signal comes, and gives the exit status. */
export async function runRecord(
  { out, durationMs, device, force }: RecordRequest,
): Promise<number> {
  const { path, sampleRate, channels } = out;
  await checkDestination(path, force);
  using interruption = new Interruption();
  await using engine = new SonicEngine(new OpenALBackend({ quick_start: true }));
  const device_id = await chooseInput(engine, device ?? "default");
  using view = new RecordView(durationMs);
  engine.on("warning", ({ message }) => view.say(message));
  const reader = engine.capture({ device_id, sample_rate: sampleRate, channels }).getReader();
  const wanted = Math.round((durationMs ?? Infinity) * sampleRate / 1000);
  let frames = 0, status = 0, writer: Writer | undefined;
  interruption.status.then((signalled) => {
    status = signalled;
    return reader.cancel();
  }).catch(() => {});
  try {
    while (frames < wanted) {
      const { value } = await reader.read();
      if (!value) break;
      const samples = value.subarray(0, Math.min(value.length, channels * (wanted - frames)));
      // The file is opened at the first samples, so that an input which gives none leaves an old
      // file intact.
      writer ??= await openDestination(out, wanted, force);
      view.update(1000 * frames / sampleRate, samples);
      await writer.write(samples);
      frames += samples.length / channels;
    }
  } catch (error) {
    // A broken pipe only means that the reader of standard output has finished.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  } finally {
    view[Symbol.dispose]();
    await writer?.close();
    if (writer && path !== "-") {
      writeStatus(`Wrote ${printable(path)} (${formatTime(1000 * frames / sampleRate)})\n`);
    }
  }
  return status;
}

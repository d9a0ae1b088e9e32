import type { DeviceInfo } from "../../src/api/playback.ts";
import { OpenALBackend } from "../../src/backends/openal_backend.ts";
import { JSON_FLAG, refuseOperands, type Subcommand } from "../flags/arguments.ts";
import { printData, printMessage } from "../terminal/print.ts";
import { json, table } from "../terminal/table.ts";

export async function listDevices(kind: "outputs" | "inputs" = "outputs"): Promise<DeviceInfo[]> {
  const backend = new OpenALBackend({ quick_start: true });
  try {
    return await backend.call(kind === "inputs" ? "get_inputs" : "get_devices");
  } finally {
    await backend.dispose();
  }
}

export const devices: Subcommand = {
  usage: "devices [--inputs] [--json]",
  summary: "List the sound outputs, or the inputs",
  flags: { inputs: { help: "List what `sonal record` can record" }, ...JSON_FLAG },
  notes:
    "An id, or a part of a name, goes to --device:\n  sonal play song.flac --device headphones",

  async run(args) {
    refuseOperands(args);
    const inputs = args.flags.has("inputs");
    const found = await listDevices(inputs ? "inputs" : "outputs");
    if (found.length === 0) {
      printMessage(
        `No sound ${inputs ? "input" : "output device"} was found. \`sonal doctor\` may say why.`,
      );
    }
    const rows = found.map((
      device,
    ) => [device.device_id, device.is_default ? "yes" : "", device.name]);
    if (args.flags.has("json")) printData(json(found));
    else if (found.length > 0) printData(table([["ID", "DEFAULT", "NAME"], ...rows]));
    return 0;
  },
};

import type { DeviceInfo } from "../../src/api/playback.ts";
import { OpenALBackend } from "../../src/backends/openal_backend.ts";
import { type Command, refuseOperands } from "../arguments.ts";
import { printData, printMessage } from "../print.ts";
import { json, JSON_FLAG, table } from "../table.ts";

export async function listDevices(): Promise<DeviceInfo[]> {
  const backend = new OpenALBackend({ quick_start: true });
  try {
    return await backend.call("get_devices");
  } finally {
    await backend.dispose();
  }
}

export const devices: Command = {
  usage: "devices [--json]",
  summary: "List the sound outputs",
  flags: JSON_FLAG,
  notes:
    "An id, or a part of a name, goes to --device:\n  sonal play song.flac --device headphones",

  async run(args) {
    refuseOperands(args);
    const found = await listDevices();
    if (found.length === 0) {
      printMessage("No sound output device was found. `sonal doctor` may say why.");
    }
    const rows = found.map((
      device,
    ) => [device.device_id, device.is_default ? "yes" : "", device.name]);
    if (args.flags.has("json")) printData(json(found));
    else if (found.length > 0) printData(table([["ID", "DEFAULT", "NAME"], ...rows]));
    return 0;
  },
};

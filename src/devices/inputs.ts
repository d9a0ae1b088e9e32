import { captureNamesAsync } from "../../ffi/openal/capture.ts";
import { deviceNamesAsync } from "../../ffi/openal/helpers.ts";
import { isServerFrozen } from "../../ffi/pulse/watch.ts";
import { failure } from "../api/error.ts";
import { quote } from "../support/text.ts";
import { describeDevice, matchDevice, monitorOf } from "./device_ids.ts";
import { inTurn, type KnownDevice } from "./device_list.ts";
import { FROZEN, SERVER_PATIENCE_MS } from "./sound_server.ts";

export async function listInputs(lock: Int32Array): Promise<KnownDevice[]> {
  if (await isServerFrozen(SERVER_PATIENCE_MS)) throw failure("device_unavailable", FROZEN);
  return (await inTurn(lock, captureNamesAsync)).map((openName, index) => ({
    ...describeDevice(openName, index === 0),
    openName,
  }));
}

/** The input with that id or name, or else the monitor of the output that has it. */
export async function findInput(lock: Int32Array, wanted: string): Promise<KnownDevice> {
  const inputs = await listInputs(lock);
  const named = matchDevice(inputs, wanted);
  if (named) return named;
  if (inputs.length === 0) throw failure("device_unavailable", "No sound input was found.");
  const outputs = (await inTurn(lock, deviceNamesAsync)).map((name) => describeDevice(name, false));
  const output = matchDevice(outputs, wanted), monitor = output && monitorOf(output, inputs);
  if (monitor) return monitor;
  const others = inputs.map(({ device_id }) => device_id).join(", ");
  throw failure(
    "device_unavailable",
    `There is no input ${quote(wanted)}. Those present: ${others}.`,
  );
}

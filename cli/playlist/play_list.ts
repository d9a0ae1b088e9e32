import { OpenALBackend } from "../../src/backends/openal_backend.ts";
import { SonicEngineError } from "../../src/errors.ts";
import { noDevice } from "../../src/runtime/output/device_ids.ts";
import { printable } from "../../src/text.ts";
import { chooseDevice } from "../choose_device.ts";
import { Interruption } from "../interruption.ts";
import { printMessage, writeStatus } from "../print.ts";
import { isInteractive } from "../terminal/screen.ts";
import { formatTime } from "../values.ts";
import type { PlayRequest, Queued } from "./queue.ts";

function announce({ label, state }: Queued): void {
  const length = state.duration_ms === null ? "" : ` (${formatTime(state.duration_ms)})`;
  writeStatus(`Playing ${printable(label)}${length}\n`);
}

async function play(
  backend: OpenALBackend,
  request: PlayRequest,
  device: string | undefined,
): Promise<number> {
  // The audio thread starts up while the rest of the program loads.
  const devices = backend.call("get_devices");
  devices.catch(() => {});
  const [{ SonicEngine }, { Queue }, { listTracks }] = await Promise.all([
    import("../../src/engine/sonic_engine.ts"),
    import("./queue.ts"),
    import("./tracks.ts"),
  ]);
  const engine = new SonicEngine(backend);
  const { tracks } = await listTracks(request, request.settings.loop);
  if (device !== undefined) await engine.set_output_device(chooseDevice(await devices, device));

  const interactive = isInteractive();
  let say = printMessage;
  engine.on("warning", ({ message }) => say(message));
  engine.on("underrun", ({ playback_id }) => {
    if (!interactive) {
      say(playback_id ? "Waiting for data." : "There was a gap: the machine is too busy.");
    }
  });
  const queue = new Queue(engine, tracks, request.settings, {
    failed: (message) => say(message),
    began: interactive ? undefined : announce,
  });
  const finished = queue.done.then(() => 0);
  finished.catch(() => {});

  let status = 0;
  if (interactive) {
    const { Player } = await import("../terminal/player.ts");
    using player = new Player(queue, !request.operands.includes("-"));
    say = (message) => player.say(message);
    status = await Promise.race([finished, player.quit]);
  } else {
    await finished;
  }
  queue.over = true;
  return status || Number(queue.failures > 0);
}

/** Plays a list on a real device, and gives the exit status. */
export async function playList(request: PlayRequest, device: string | undefined): Promise<number> {
  using interruption = new Interruption();
  const backend = new OpenALBackend();
  try {
    return await Promise.race([play(backend, request, device), interruption.status]);
  } catch (error) {
    if (!(error instanceof SonicEngineError) || error.message !== noDevice().message) throw error;
    printMessage(`${error.message} To render to a file instead, add --out FILE.wav`);
    return 1;
  } finally {
    await backend.dispose();
  }
}

import type { AudioBackend } from "../../src/api/backend.ts";
import { Queue, type Queued } from "../../src/queue/queue.ts";
import { printable } from "../../src/support/text.ts";
import { printMessage, writeStatus } from "../terminal/print.ts";
import { printWarnings } from "../terminal/warnings.ts";
import { isInteractive } from "../terminal/screen.ts";
import { formatTime } from "../terminal/time.ts";
import { listInputs, type PlayRequest } from "./inputs.ts";
import { uncheckedEngine } from "./unchecked_engine.ts";

function announce({ label, state }: Queued): void {
  const length = state.duration_ms === null ? "" : ` (${formatTime(state.duration_ms)})`;
  writeStatus(`Playing ${printable(label)}${length}\n`);
}

/** Plays a list, and gives the exit status. */
export async function playList(
  starting: Promise<AudioBackend>,
  request: PlayRequest,
): Promise<number> {
  const { tracks } = await listInputs(request);
  const backend = await starting, engine = uncheckedEngine(backend);
  if (request.equaliser) await backend.call("set_chain", "master", request.equaliser);

  const interactive = isInteractive();
  let say = printMessage;
  printWarnings(engine, (message) => say(message));
  let explained = false;
  engine.on("health_changed", ({ status }) => explained = status !== "ok");
  engine.on("underrun", ({ playback_id }) => {
    if (!interactive && !explained) {
      say(playback_id ? "Waiting for data." : "There was a gap: the machine is too busy.");
    }
  });
  if (request.volume !== 1) await engine.set_volume("master", request.volume);
  const queue = new Queue(engine, tracks, request.settings, {
    failed: ({ message }) => say(message),
    ...!interactive && {
      began: announce,
      titled: (title: string) => writeStatus(`Now playing: ${printable(title)}\n`),
    },
  });
  const finished = queue.done.then(() => 0);
  finished.catch(() => {});

  let status = 0;
  if (interactive) {
    const { Player } = await import("./player.ts");
    using player = new Player(engine, queue, request.volume, !request.operands.includes("-"));
    say = (message) => player.say(message);
    status = await Promise.race([finished, player.quit]);
  } else {
    await finished;
  }
  queue.over = true;
  return status || Number(queue.failures > 0);
}
